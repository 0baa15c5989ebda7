#include "interrupts.h"

/* A process has one handler, so these are the library's only variables. */
static void (*volatile pythons_handler)(int);
static volatile sig_atomic_t *volatile rebounds_count;

/* The count stays below two, at which REBOUND abandons its sums of gravity, also in a later sim.steps(). */
static void tell_both(int number) {
    if (*rebounds_count == 0) *rebounds_count = 1;
    if (pythons_handler == SIG_DFL) signal(number, SIG_DFL), raise(number);
    else if (pythons_handler != SIG_IGN) pythons_handler(number);
}

void rp_share_ctrl_c(const struct rp_host *host, bool python_has_it) {
    static volatile bool knows_pythons;
    struct sigaction action;
    if (sigaction(SIGINT, NULL, &action) || action.sa_handler == tell_both || (action.sa_flags & SA_SIGINFO)) return;
    if (action.sa_handler != host->sigint_handler) {
        if (knows_pythons && !python_has_it) return; /* someone else's, which may itself call ours */
        pythons_handler = action.sa_handler, knows_pythons = true;
    }
    if (!knows_pythons) return;
    rebounds_count = host->sigint;
    /* Without SA_RESTART, as Python has it, so that a sleep or a read is interrupted. */
    action.sa_handler = pythons_handler == SIG_IGN ? SIG_IGN : tell_both;
    action.sa_flags = SA_ONSTACK;
    sigaction(SIGINT, &action, NULL);
}
