"""The paper's experiment, and its error bar."""
