"""`Supply`: the pebbles that feed `effects.PebbleAccretion`."""

import math
import os
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._base import _checks, _units
from .._gas import CompiledDisk, has_own_temperature
from .._gas._dustpy import read_pebbles
from .._gas._needs import kind_of
from .._gas._parameters import broadcast
from .._gas._references import references_to
from .._gas._values import checked, kelvin
from .._native import _library
from . import _coagulation
from ._compiled_supply import CompiledSupply
from ._effect import Frozen, key_of_any
from ._ring import REFERENCE as _RING_REFERENCE
from ._ring import Ring
from ._supply_table import SupplyTable

KINDS = _library.enumeration("flux")
SNOW_TEMPERATURE = 170.0
_SNOW_OPTIONS = ("snowline", "snow_temperature", "ice_fraction")
_RULES = {
    "flux": (_units.MASS_FLUX, _checks.NOT_NEGATIVE),
    "gas_fraction": (None, _checks.NOT_NEGATIVE),
    "stokes": (None, _checks.STOKES),
    "size": (_units.LENGTH, _checks.POSITIVE),
    "density": (_units.DENSITY, _checks.POSITIVE),
    "size_slope": (None, _checks.Range(1, 3.9, "from 1 to 3.9")),
    "reservoir": (_units.MASS, _checks.POSITIVE),
    "metallicity": (None, _checks.FRACTION),
    "disk_age": (_units.TIME, _checks.NOT_NEGATIVE),
    "snowline": (_units.LENGTH, _checks.POSITIVE),
    "snow_temperature": (None, _checks.POSITIVE),
    "ice_fraction": (None, _checks.Range(0, 1, "from 0 to 1")),
}
_LAMBRECHTS_JOHANSEN = {
    "key": "LambrechtsJohansen2014",
    "authors": "Lambrechts, M. and Johansen, A.",
    "title": "Forming the cores of giant planets from the radial pebble flux in protoplanetary discs",
    **{"journal": "A\\&A", "year": "2014", "volume": "572", "page": "A107"},
}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Supply(Frozen):
    """The stream of pebbles that drifts in through the disk, for `effects.PebbleAccretion`. Immutable and picklable.

    Give its strength as `flux` or `gas_fraction`, and its pebbles as `stokes` or as `size` and `density`.
    Dimensional values are in the simulation's units, or quantities or strings such as ``"1e-4 Mearth/yr"``. For
    `grow`, any number may be an array. The stream ends when the disk disperses. For pebbles that a pressure bump
    holds, use `Supply.ring`.

    Parameters
    ----------
    flux
        Mass per time, ice included. Also a pair (times, fluxes), which is linear between the times and zero outside
        them; or "lambrechts_johansen" (2014), for a power-law disk with Σ ∝ 1/r.
    gas_fraction
        The flux as a fraction of the gas that flows past each planet, so that it fades with the disk.
    stokes
        The Stokes number. The fits hold below 1.
    size, density
        The pebbles' radius and material density, from which the Stokes number follows at each place.
    size_slope
        Makes those pebbles the largest of a distribution dN/ds ∝ s^-size_slope; MRN's is 3.5. A planet's efficiency
        is then the mean over the sizes, weighted by their fluxes. By default there is one size.
    reservoir
        The total mass after which the stream runs dry.
    metallicity, disk_age
        For "lambrechts_johansen": the dust-to-gas ratio (0.01), and the disk's age at time 0 (0).
    snowline
        Inside the snowline the pebbles have lost their ice. True puts it where the gas is at `snow_temperature`,
        a radius puts it there, and False makes the pebbles all rock. By default there is one in a disk that has a
        temperature of its own: an accreting or self-similar one with units, or a table of temperatures.
    snow_temperature, ice_fraction
        170 K by default, and the share of ice in the pebbles outside the snowline: a half.

    Examples
    --------
    >>> rp.Supply(flux="1e-4 Mearth/yr", stokes=0.03)
    Supply(flux='1e-4 Mearth/yr', stokes=0.03)
    """

    flux: Any = None
    gas_fraction: Any = None
    stokes: Any = None
    size: Any = None
    density: Any = None
    size_slope: Any = None
    reservoir: Any = None
    metallicity: Any = None
    disk_age: Any = None
    snowline: Any = None
    snow_temperature: Any = None
    ice_fraction: Any = None
    _table: SupplyTable | None = field(default=None, repr=False)
    _dust: _coagulation.Coagulation | None = field(default=None, repr=False)
    _ring: Ring | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        if callable(self.flux):
            raise TypeError("flux cannot be a function: tabulate it as (times, fluxes), or use Supply.from_table")
        if isinstance(self.flux, tuple):
            if len(self.flux) != 2 or np.ndim(_units.parsed("flux's times", self.flux[0])) != 1:
                raise ValueError("flux, as a table, must be a pair (times, fluxes)")
            object.__setattr__(self, "_table", SupplyTable(time=self.flux[0], flux=self.flux[1]))
            object.__setattr__(self, "flux", None)
        if (
            sum(source is not None for source in (self.flux, self.gas_fraction, self._table, self._dust, self._ring))
            != 1
        ):
            raise TypeError("give either flux or gas_fraction")
        tabulated = self._dust is not None or (self._table is not None and self._table.stokes is not None)
        grains = (self.stokes is not None) + (self.size is not None) + tabulated
        if grains != 1 or (self.size is None) != (self.density is None):
            raise TypeError("give either stokes, or both size and density")
        if self._kind != "lambrechts_johansen" and not (self.metallicity is None and self.disk_age is None):
            raise TypeError('metallicity and disk_age are only for flux="lambrechts_johansen"')
        numbers = self._numbers()
        if "snow_temperature" in numbers and ("snowline" in numbers or self._snowline_is(False)):
            raise TypeError("snow_temperature needs snowline=True, or none given")
        if "ice_fraction" in numbers and self._snowline_is(False):
            raise TypeError("ice_fraction needs a snowline")
        broadcast({name: np.shape(getattr(value, "values", value)) for name, value in numbers.items()})
        self._own_values()

    @classmethod
    def from_table(
        cls, radius: Any = None, flux: Any = None, stokes: Any = None, *, time: Any = None, **options: Any
    ) -> "Supply":
        """A supply whose flux or Stokes number changes with radius or time, such as a dust code's output.

        `radius` and `time` must each increase, and either may be left out. `flux` and `stokes` are each one number,
        one value for each radius or for each time, or an array of shape (times, radii). Values are linear in time and
        in ln r, and outside the table there are no pebbles. The flux is positive inward, and is what would pass with
        no planets. The other options are those of `Supply`.

        A flux that changes with radius is taken to show already what pressure bumps hold back. It should not show the
        loss of ice unless you pass ``snowline=False``.

        Returns
        -------
        A `Supply`.

        Examples
        --------
        >>> fading = rp.Supply.from_table(time=[0, 1e6, 3e6], flux=[6e-10, 2e-10, 0], stokes=0.03)
        """
        if flux is None:
            raise TypeError("from_table needs a flux")
        if radius is None and time is None:
            raise TypeError("from_table needs a radius, a time or both")
        varies = stokes is not None and np.ndim(stokes) > 0
        table = SupplyTable(radius=radius, time=time, flux=flux, stokes=stokes if varies else None)
        return cls(stokes=None if varies else stokes, _table=table, **options)

    @classmethod
    def from_coagulation(
        cls,
        *,
        metallicity: Any = 0.01,
        fragmentation_velocity: Any = "10 m/s",
        density: Any = "1.25 g/cm3",
        outer_radius: Any = None,
        **options: Any,
    ) -> "Supply":
        """Returns the pebbles that the disk's own dust grows into, after pebble-predictor (Drążkowska et al. 2021).

        From time 0, micron-sized dust grows from the inside out until it fragments or drifts away, and the supply fades
        as the dust runs out. The flux and the Stokes number depend on radius and time. It needs physical units, and a
        smooth disk with a surface density, an aspect ratio and an `alpha`.

        Parameters
        ----------
        metallicity
            The dust's initial surface density over the gas's, ice included.
        fragmentation_velocity
            The speed of the collisions that break grains: about 1 m/s for rock, and up to 10 for ice.
        density
            That of the grains' material.
        outer_radius
            Where the dust ends. A power law and an accreting disk need one, since they have no edge.
        **options
            `snowline`, `snow_temperature`, `ice_fraction` and `reservoir`, as in `Supply`.

        Examples
        --------
        >>> supply = rp.Supply.from_coagulation(fragmentation_velocity="3 m/s", outer_radius="100 au")
        >>> growth = rp.effects.PebbleAccretion(supply)
        """
        dust = _coagulation.Coagulation(
            metallicity=metallicity,
            fragmentation_velocity=fragmentation_velocity,
            density=density,
            outer_radius=outer_radius,
        )
        return cls(_dust=dust, **_options_of("from_coagulation", options))

    @classmethod
    def from_dustpy(cls, folder: str | os.PathLike[str], *, snapshot: int | None = None, **options: Any) -> "Supply":
        """Returns the dust that drifts inward in a DustPy run, from the folder of its output files. It needs h5py.

        The flux is the net one of all sizes, and the Stokes number is their mean, weighted by flux. The times are
        DustPy's, and one outside the run is an error. `snapshot` is as in `Disk.from_dustpy`. The options are
        `snowline`, `snow_temperature`, `ice_fraction` and `reservoir`, as in `Supply`.

        Examples
        --------
        >>> growth = rp.effects.PebbleAccretion(rp.Supply.from_dustpy("data"))
        """
        options = _options_of("from_dustpy", options)
        return cls(_table=SupplyTable(**read_pebbles(folder, snapshot), origin="dustpy"), **options)

    @classmethod
    def ring(
        cls,
        *,
        mass: Any,
        radius: Any,
        width: Any = None,
        stokes: Any = None,
        size: Any = None,
        density: Any = None,
        **options: Any,
    ) -> "Supply":
        """Returns a ring of pebbles at a pressure bump. Bodies grow from its surface density, and deplete it.

        The disk needs an aspect ratio, and an `alpha_radial` or else an `alpha`, which spreads the ring.

        Parameters
        ----------
        mass
            That of all its pebbles at the start.
        radius, width
            Its centre and standard deviation. With no `width`, both are those at which drift and diffusion balance in
            the disk's pressure bump, which must be within a factor 1.5 of `radius`.
        stokes, size, density
            As in `Supply`.
        **options
            `snowline`, `snow_temperature` and `ice_fraction`, as in `Supply`.

        Examples
        --------
        >>> rp.Supply.ring(mass="30 Mearth", radius="50 au", width="3 au", stokes=0.03)
        Supply.ring(mass='30 Mearth', radius='50 au', width='3 au', stokes=0.03)
        """
        options = _options_of("ring", options, _SNOW_OPTIONS)
        ring = Ring(mass=mass, radius=radius, width=width)
        return cls(_ring=ring, stokes=stokes, size=size, density=density, **options)

    def __repr__(self) -> str:
        text = super().__repr__()
        if self._ring:
            start = f"ring{repr(self._ring).removeprefix('Ring').removesuffix(')')}"
        elif self._dust:
            start = f"from_coagulation{repr(self._dust).removeprefix('Coagulation').removesuffix(')')}"
        elif self._table:
            start = f"from_{self._table.origin or 'table'}({self._table!r}"
        else:
            return text
        return f"Supply.{start}{', ' * (text != 'Supply()')}{text.removeprefix('Supply(')}"

    @property
    def _kind(self) -> str:
        if self._ring:
            return "ring"
        if isinstance(self.flux, str) and self.flux[:1].isalpha():
            return _checks.choice("flux", self.flux, ("lambrechts_johansen",))
        return "table" if self._table or self._dust else "constant" if self.gas_fraction is None else "gas_fraction"

    def _snowline_is(self, flag: bool) -> bool:
        return isinstance(self.snowline, bool | np.bool_) and self.snowline == flag

    def _numbers(self) -> dict[str, Any]:
        """Those that were given, checked."""
        given = {name: getattr(self, name) for name in _RULES}
        given["snow_temperature"] = kelvin("snow_temperature", self.snow_temperature)
        if self._kind != "constant":
            del given["flux"]
        if self._snowline_is(True) or self._snowline_is(False):
            del given["snowline"]
        return {name: checked(name, value, *_RULES[name]) for name, value in given.items() if value is not None}

    def _key(self) -> tuple[Any, ...]:
        numbers = tuple((name, key_of_any(value)) for name, value in self._numbers().items())
        sources = self._table, self._dust, self._ring
        return self._kind, sources, self._snowline_is(True), self._snowline_is(False), numbers

    def _snow_fields(self, disk: CompiledDisk, numbers: dict[str, Any]) -> dict[str, Any]:
        ice = {"ice_fraction": numbers.get("ice_fraction", 0.5)}
        if "snowline" in numbers:
            return ice | {"snow_radius": numbers["snowline"]}
        asked = self._snowline_is(True) or {"snow_temperature", "ice_fraction"} & numbers.keys()
        if asked:
            disk.require("the supply's snowline", "temperature")
        if asked or (self.snowline is None and has_own_temperature(disk.plain) and disk.defines("temperature")):
            return ice | {"snow_temperature": numbers.get("snow_temperature", SNOW_TEMPERATURE)}
        return {}

    def _compiled(self, disk: CompiledDisk) -> CompiledSupply:
        """All but the pebbles' own size, which goes with each body."""
        numbers = {
            name: disk.units.array(name, value, dimension, allowed) if dimension else value
            for name, value in self._numbers().items()
            for dimension, allowed in [_RULES[name]]
        }
        fields = {"kind": KINDS.index(self._kind), "reservoir": numbers.get("reservoir", math.inf)}
        fields |= {"flux": numbers.get("flux", numbers.get("gas_fraction", 0.0))} | self._snow_fields(disk, numbers)
        if self._ring:
            return CompiledSupply(fields | self._ring.fields(disk), np.zeros(0), [_RING_REFERENCE])
        if self._table:
            shape, table = self._table.packed(disk.units)
            return CompiledSupply(fields | shape, table, references_to(self._table.origin))
        if self._dust:
            dust, fields = self._dust.fields(disk), fields | _coagulation.table_fields()
            if disk.record.shape or any(map(np.ndim, dust.values())):
                return CompiledSupply(fields, np.zeros(0), [_coagulation.REFERENCE], dust)
            mass, table = _coagulation.coagulate(dust, disk)
            fields["reservoir"] = np.minimum(fields["reservoir"], mass)
            return CompiledSupply(fields, table, [_coagulation.REFERENCE])
        if self._kind == "gas_fraction":
            disk.require("Supply(gas_fraction=...)", "accretion_rate")
        if self._kind != "lambrechts_johansen":
            return CompiledSupply(fields, np.zeros(0), [])
        disk.require(f'flux="{self.flux}"', "surface_density")
        if kind_of(disk.plain) != "power_law" or np.any(disk.plain.surface_density_slope != 1):
            raise ValueError(f'flux="{self.flux}" holds only for a power-law disk with surface_density_slope=1')
        fields |= {"metallicity": numbers.get("metallicity", 0.01), "age": numbers.get("disk_age", 0.0)}
        return CompiledSupply(fields, np.zeros(0), [_LAMBRECHTS_JOHANSEN])


def _options_of(
    constructor: str, options: dict[str, Any], known: tuple[str, ...] = (*_SNOW_OPTIONS, "reservoir")
) -> dict[str, Any]:
    return {_checks.choice(f"an option of {constructor}", name, known): value for name, value in options.items()}
