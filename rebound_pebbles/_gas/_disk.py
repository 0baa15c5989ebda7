"""The gas disk."""

import os
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._base import _checks, _units
from ._disk_table import DiskTable
from ._dustpy import read_gas
from ._needs import constructor_of, kind_of, require
from ._parameters import NUMBERS, RULES, Model, broadcast, kept, parameter_key, parameters, shapes
from ._profile import profile_of
from ._values import numbers_of

_TABLE_OPTIONS = ("alpha", "alpha_radial", "accretion_alpha", "lifetime", "dispersal", "star_mass")


@dataclass(frozen=True, kw_only=True, eq=False)
class Disk:
    """A gas disk around particle 0, in the x-y plane and turning anticlockwise. Immutable and picklable.

    ``Disk(...)`` is a power law. `from_table`, `from_file`, `from_dustpy`, `self_similar` and `accreting` make the
    other kinds. Give only what the run needs: ``Disk(eta=1e-3)`` is enough for drag.

    Dimensional values are in the simulation's units or, if ``sim.units`` is set, astropy quantities or strings such as
    "500 g/cm2". Arrays in place of numbers describe a population of disks, for `grow` and `profile`.

    Parameters
    ----------
    eta
        The headwind over the Kepler speed, the same at all radii; negative for super-Keplerian gas.
        By default it follows from the pressure, -(h²/2) dlnP/dlnr, which needs `aspect_ratio`.
    surface_density, surface_density_slope
        Σ = surface_density (r / reference_radius)^(-surface_density_slope). A positive slope falls outward.
    aspect_ratio, flaring
        h = H/r = aspect_ratio (r / reference_radius)^flaring.
    reference_radius
        Where `surface_density` and `aspect_ratio` apply.
    alpha
        The turbulent diffusivity over H²Ω, in [0, 1). It stirs pebbles vertically, makes growth 3D, and fills gaps.
    alpha_radial
        The same for the radial diffusion of pebbles. By default there is none.
    accretion_alpha
        The viscosity over H²Ω that sets the accretion rate, 3πνΣ. By default that rate follows from
        `gas_velocity` or, without one, from `alpha`.
    lifetime
        Σ falls as exp(-sim.t / lifetime), and with it migration and the drag on sized grains.
    dispersal
        The time from which there is no gas at all.
    gas_velocity
        The gas's radial velocity, positive outward.
    star_mass
        The mass that sets the gas's temperature and accretion rate, as for a disk round a binary. By default it is
        that of particle 0 when the disk is attached.

    Examples
    --------
    >>> disk = rp.Disk(surface_density="500 g/cm2", aspect_ratio=0.033, flaring=0.25, star_mass=1)
    >>> disk.profile([1, 16])["aspect_ratio"].round(3)
    array([0.033, 0.066])
    """

    eta: Any = None
    surface_density: Any = None
    surface_density_slope: Any = 1.0
    aspect_ratio: Any = None
    flaring: Any = 0.0
    reference_radius: Any = 1.0
    alpha: Any = None
    alpha_radial: Any = None
    accretion_alpha: Any = None
    lifetime: Any = None
    dispersal: Any = None
    gas_velocity: Any = 0.0
    star_mass: Any = None
    _table: DiskTable | None = field(default=None, repr=False)
    _model: Model | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        for name in NUMBERS:
            if (value := getattr(self, name)) is not None or getattr(Disk, name) is not None:
                object.__setattr__(self, name, kept(name, value))
        broadcast(shapes(self))
        for name in ("alpha", "alpha_radial", "accretion_alpha"):
            if np.any(getattr(self, name)):
                require(self, name, "aspect_ratio")
        for name in ("eta", "alpha"):
            if getattr(self, name) is not None and getattr(self._table, name, None) is not None:
                raise TypeError(f"{name} is given twice: as a number, and as a profile in the table")
        if kind_of(self) == "accreting":
            _checks.array("accretion_alpha", self.accretion_alpha, NUMBERS["accretion_alpha"][1])
        if kind_of(self) == "self_similar":
            _checks.array("aspect_ratio", self.aspect_ratio, NUMBERS["aspect_ratio"][1])
            finite_mass = _checks.Range(-20, np.nextafter(2, 0), "below 2, for a finite mass")
            _checks.array("surface_density_slope", self.surface_density_slope, finite_mass)

    def _key(self) -> tuple[Any, ...]:
        numbers = (parameter_key(name, getattr(self, name)) for name in NUMBERS)
        return (*numbers, self._table, self._model and self._model.key())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Disk) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        parts = [repr(self._table)] if self._table else []
        if self._model and self._model.history:
            parts.append(f"rate=<{len(numbers_of(self._model.history['times']))} times>")
        if self._model and self._model.heating:
            parts.append(f"heating={self._model.heating!r}")
        for name, value in parameters(self).items():
            if shape := shapes(self).get(name):
                parts.append(f"{name}=<array of shape {shape}>")
            elif isinstance(value, _units.InSI):
                parts.append(f"{name}='{value.values:g} {RULES[name][0].si()}'")
            elif type(value) is not float or value != getattr(Disk, name, None):
                parts.append(f"{name}={value!r}")
        return f"{constructor_of(self)}({', '.join(parts)})"

    @classmethod
    def self_similar(
        cls,
        *,
        mass: Any,
        radius: Any,
        viscous_time: Any,
        aspect_ratio: Any,
        surface_density_slope: Any = 1.0,
        flaring: Any = 0.0,
        reference_radius: Any = 1.0,
        eta: Any = None,
        alpha: Any = None,
        alpha_radial: Any = None,
        lifetime: Any = None,
        dispersal: Any = None,
        star_mass: Any = None,
    ) -> "Disk":
        """Returns a disk that drains onto the star and spreads (Lynden-Bell & Pringle 1974).

        At time 0 it has the given `mass`, and Σ falls as r^(-surface_density_slope) out to `radius` and exponentially
        beyond. It changes over the `viscous_time`. The gas flows inward near the star and outward far from it. The
        other arguments are those of `Disk`.

        Examples
        --------
        >>> disk = rp.Disk.self_similar(mass=0.05, radius=50, viscous_time=5e5, aspect_ratio=0.033, flaring=0.25)
        >>> print(f"{disk.profile(0.01, time=1e6)['accretion_rate']:.2e}")
        9.62e-09
        """
        return cls(
            aspect_ratio=aspect_ratio,
            surface_density_slope=surface_density_slope,
            flaring=flaring,
            reference_radius=reference_radius,
            eta=eta,
            alpha=alpha,
            alpha_radial=alpha_radial,
            lifetime=lifetime,
            dispersal=dispersal,
            star_mass=star_mass,
            _model=Model("self_similar", {"mass": mass, "radius": radius, "viscous_time": viscous_time}),
        )

    @classmethod
    def accreting(
        cls,
        *,
        rate: Any,
        accretion_alpha: Any,
        luminosity: Any = 1.0,
        heating: str = "ida",
        opacity_coefficient: Any = None,
        eta: Any = None,
        alpha: Any = None,
        alpha_radial: Any = None,
        lifetime: Any = None,
        dispersal: Any = None,
        star_mass: Any = None,
    ) -> "Disk":
        """Returns a disk with the same accretion rate at all radii, heated by its viscosity and by the star.

        It needs ``sim.units``. The arguments that are not listed here are those of `Disk`.

        Parameters
        ----------
        rate
            The accretion rate, or a tuple (times, rates), between which it is linear. With a `lifetime` it
            falls as exp(-sim.t / lifetime). The temperature and the thickness follow it.
        accretion_alpha
            The viscosity over H²Ω. It is apart from `alpha`, which stirs pebbles.
        luminosity
            The star's, in solar units.
        heating
            The viscous heating of "ida" (Ida et al. 2016) or "liu" (Liu et al. 2019), or "irradiation" for none.
        opacity_coefficient
            For "liu": the opacity in cm²/g over the temperature in kelvin; by default 0.01.

        Examples
        --------
        >>> disk = rp.Disk.accreting(rate="1e-8 Msun/yr", accretion_alpha=1e-3, lifetime="2 Myr")
        >>> disk.profile([1, 10])["temperature"].round()
        array([200.,  56.])
        """
        if opacity_coefficient is not None and heating != "liu":
            raise TypeError('opacity_coefficient belongs to heating="liu"')
        numbers = {
            "rate": rate,
            "luminosity": _in_solar_luminosities(luminosity),
            "opacity_coefficient": 0.01 if opacity_coefficient is None else opacity_coefficient,
        }
        tabulated = isinstance(rate, tuple) and len(rate) == 2 and np.ndim(_units.parsed("rate", rate[0])) > 0
        return cls(
            accretion_alpha=accretion_alpha,
            eta=eta,
            alpha=alpha,
            alpha_radial=alpha_radial,
            lifetime=lifetime,
            dispersal=dispersal,
            star_mass=star_mass,
            _model=Model("accreting", numbers, heating, {"times": rate[0], "rates": rate[1]} if tabulated else None),
        )

    @classmethod
    def from_table(
        cls,
        radius: Any,
        surface_density: Any = None,
        aspect_ratio: Any = None,
        *,
        time: Any = None,
        midplane_density: Any = None,
        temperature: Any = None,
        sound_speed: Any = None,
        gas_velocity: Any = 0.0,
        eta: Any = None,
        alpha: Any = None,
        alpha_radial: Any = None,
        accretion_alpha: Any = None,
        lifetime: Any = None,
        dispersal: Any = None,
        star_mass: Any = None,
    ) -> "Disk":
        """Returns a disk from radial profiles, such as the output of a disk-evolution code.

        `radius` may rise or fall, and `time` must rise. The arguments from `surface_density` to `alpha` are profiles:
        one number, one value for each radius, or an array of shape (times, radii). `midplane_density` can stand for
        the surface density, and `temperature` (in kelvin) or the isothermal `sound_speed` for the aspect ratio.
        η follows from the pressure, and may change sign, unless `eta` is given.

        Nothing is extrapolated: the ends of `radius` are edges for pebbles, and integrating outside
        `time` is an error. The other arguments are those of `Disk`.

        Examples
        --------
        >>> radius = np.geomspace(1, 10, 200)
        >>> bump = 1 + 2 * np.exp(-0.5 * ((radius - 5) / 0.4) ** 2)
        >>> disk = rp.Disk.from_table(radius, 5e-5 / radius * bump, 0.05)
        >>> disk.profile([4.5, 5.5])["eta"] > 0  # pebbles drift toward the bump from both sides
        array([False,  True])
        """
        either = {"eta": eta, "alpha": alpha}
        profiles = {name: either.pop(name) for name in ("eta", "alpha") if np.ndim(either[name])}
        table = DiskTable(
            radius,
            surface_density,
            aspect_ratio,
            gas_velocity,
            time,
            midplane_density,
            temperature,
            sound_speed,
            **profiles,
        )
        return cls(
            **either,
            alpha_radial=alpha_radial,
            accretion_alpha=accretion_alpha,
            lifetime=lifetime,
            dispersal=dispersal,
            star_mass=star_mass,
            _table=table,
        )

    @classmethod
    def from_file(
        cls, path: str | os.PathLike[str], *, columns: Any = None, units: Any = None, **options: Any
    ) -> "Disk":
        """`from_table` for a text file with one row for each radius and time. See docs/table-files.md.

        Parameters
        ----------
        columns
            Which column is which, where the file's names are not known: a dict that gives a quantity its heading,
            its position from 0, or None to ignore it. Or a list with a name, or None, for each column in turn.
        units
            A dict that gives a quantity its unit, such as "g/cm2", "dex(g/cm2)" or "5.2 au". Or "cgs" or "si" for
            every column that states none.
        **options
            The other arguments of `from_table`, such as `alpha` and `lifetime`. For a file without H/r, also
            `aspect_ratio`, `flaring` and `reference_radius`, as in `Disk`.

        Returns
        -------
        A `Disk`.

        Examples
        --------
        >>> np.savetxt("gas.dat", [(r, 500 / r, 280 / r**0.5) for r in range(1, 9)])
        >>> disk = rp.Disk.from_file("gas.dat", columns=["r [au]", "sigma [g/cm2]", "temperature"])
        >>> disk.profile([1, 4], star_mass=1)["temperature"].round()
        array([280., 140.])
        """
        from ._disk_file import read_disk_table

        arguments = read_disk_table(path, columns, units, **options)
        try:
            return cls.from_table(**arguments)
        except ValueError as error:
            raise ValueError(f"{os.fsdecode(path)}: {error}") from None

    @classmethod
    def from_dustpy(cls, folder: str | os.PathLike[str], *, snapshot: int | None = None, **options: Any) -> "Disk":
        """Returns the gas of a DustPy run, from the folder of its output files. It needs h5py and ``sim.units``.

        The disk has the run's η, gas velocity, temperature and star, and for `alpha` the dust's vertical mixing.
        Its times are DustPy's, so set ``sim.t`` to one within the run. `snapshot`, the number of one file or -1 for
        the last, gives a disk that stays as it was then.

        The options are those of `Disk`: `alpha`, `alpha_radial`, `accretion_alpha`, `lifetime`, `dispersal` and
        `star_mass`.

        Examples
        --------
        >>> disk = rp.Disk.from_dustpy("data", snapshot=-1)
        >>> print(f"{disk.profile(10)['temperature']:.0f} K at 10 au")
        70 K at 10 au
        """
        for name in options:
            _checks.choice("an option of from_dustpy", name, _TABLE_OPTIONS)
        return cls(**read_gas(folder, snapshot, options))

    def profile(self, radius: Any, *, time: Any = 0.0, sim: Any = None, star_mass: Any = None) -> np.ndarray:
        """The midplane at each radius and time, as the integrator sees it. The arguments broadcast.

        `sim` supplies the units and the star. Without it, an accreting disk, a self-similar one with units, and any
        disk for which a `star_mass` is given are in au, years and solar masses. An accreting disk's star is by
        default the Sun.

        Returns
        -------
        A structured array with whichever of these the disk defines: `eta`, `surface_density`, `aspect_ratio`,
        `gas_velocity`, `temperature` (in kelvin), `accretion_rate` (positive inward), `alpha`, `pressure_slope`
        (dlnP/dlnr), `surface_density_slope` (-dlnΣ/dlnr) and `temperature_slope` (-dlnT/dlnr).

        Examples
        --------
        >>> gas = rp.Disk(surface_density=1e-4, aspect_ratio=0.05).profile([1, 2])
        >>> gas["eta"].round(5)
        array([0.00375, 0.00375])
        """
        return profile_of(self, radius, time, sim, star_mass)


def _in_solar_luminosities(luminosity: Any) -> Any:
    value = _units.checked("luminosity", luminosity, _units.Dimension(2, 1, -3), _checks.POSITIVE)
    return value.values / _units.SOLAR_LUMINOSITY if isinstance(value, _units.InSI) else value
