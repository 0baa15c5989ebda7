! The pebble accretion formulas of rebound_pebbles.formula, for Fortran 2003 or later.
!
! Compile this file with your own, and link against the file that rebound_pebbles.get_library()
! names. rebound_pebbles.h gives the units and ranges; the functions do not check their inputs.
! The switches `saturate`, `vertical_only`, `gap` and `liu` are 0 or 1.
module rebound_pebbles
  use, intrinsic :: iso_c_binding, only: c_double, c_int
  implicit none

  ! The results of rp_regime.
  enum, bind(c)
    enumerator :: rp_headwind, rp_shear, rp_eccentric, rp_ballistic
  end enum

  interface
    pure function rp_efficiency_2d(q, eta, stokes, e, radius_ratio, saturate) bind(c)
      import
      real(c_double), value, intent(in) :: q, eta, stokes, e, radius_ratio
      integer(c_int), value, intent(in) :: saturate
      real(c_double) :: rp_efficiency_2d
    end function

    pure function rp_efficiency_3d(q, eta, stokes, alpha, aspect, e, inc, radius_ratio, &
                                   vertical_only, saturate) bind(c)
      import
      real(c_double), value, intent(in) :: q, eta, stokes, alpha, aspect, e, inc, radius_ratio
      integer(c_int), value, intent(in) :: vertical_only, saturate
      real(c_double) :: rp_efficiency_3d
    end function

    pure function rp_efficiency_calibrated(q, eta, stokes, e, radius_ratio, inc, alpha, aspect) bind(c)
      import
      real(c_double), value, intent(in) :: q, eta, stokes, e, radius_ratio, inc, alpha, aspect
      real(c_double) :: rp_efficiency_calibrated
    end function

    pure function rp_efficiency_large_stokes(q, eta, stokes, radius_ratio) bind(c)
      import
      real(c_double), value, intent(in) :: q, eta, stokes, radius_ratio
      real(c_double) :: rp_efficiency_large_stokes
    end function

    pure function rp_settling_rate_2d(q, eta, stokes, e) bind(c)
      import
      real(c_double), value, intent(in) :: q, eta, stokes, e
      real(c_double) :: rp_settling_rate_2d
    end function

    pure function rp_ballistic_rate_2d(q, eta, stokes, e, radius_ratio) bind(c)
      import
      real(c_double), value, intent(in) :: q, eta, stokes, e, radius_ratio
      real(c_double) :: rp_ballistic_rate_2d
    end function

    pure function rp_saturation(rate) bind(c)
      import
      real(c_double), value, intent(in) :: rate
      real(c_double) :: rp_saturation
    end function

    pure function rp_circular_velocity(q, eta, stokes) bind(c)
      import
      real(c_double), value, intent(in) :: q, eta, stokes
      real(c_double) :: rp_circular_velocity
    end function

    pure function rp_relative_velocity(q, eta, stokes, e) bind(c)
      import
      real(c_double), value, intent(in) :: q, eta, stokes, e
      real(c_double) :: rp_relative_velocity
    end function

    pure function rp_transition_velocity(q, stokes) bind(c)
      import
      real(c_double), value, intent(in) :: q, stokes
      real(c_double) :: rp_transition_velocity
    end function

    pure function rp_transition_mass(eta, stokes) bind(c)
      import
      real(c_double), value, intent(in) :: eta, stokes
      real(c_double) :: rp_transition_mass
    end function

    pure function rp_settling_fraction(q, eta, stokes, e) bind(c)
      import
      real(c_double), value, intent(in) :: q, eta, stokes, e
      real(c_double) :: rp_settling_fraction
    end function

    pure function rp_settling_radius(q, eta, stokes, e) bind(c)
      import
      real(c_double), value, intent(in) :: q, eta, stokes, e
      real(c_double) :: rp_settling_radius
    end function

    pure function rp_ballistic_radius(q, eta, stokes, e, radius_ratio) bind(c)
      import
      real(c_double), value, intent(in) :: q, eta, stokes, e, radius_ratio
      real(c_double) :: rp_ballistic_radius
    end function

    pure function rp_pebble_scale_height(stokes, alpha, aspect) bind(c)
      import
      real(c_double), value, intent(in) :: stokes, alpha, aspect
      real(c_double) :: rp_pebble_scale_height
    end function

    pure function rp_isolation_mass_lambrechts(aspect) bind(c)
      import
      real(c_double), value, intent(in) :: aspect
      real(c_double) :: rp_isolation_mass_lambrechts
    end function

    pure function rp_isolation_mass_bitsch(aspect, alpha, pressure_slope) bind(c)
      import
      real(c_double), value, intent(in) :: aspect, alpha, pressure_slope
      real(c_double) :: rp_isolation_mass_bitsch
    end function

    pure function rp_torque(q, aspect, surface_density_slope, temperature_slope, &
                            alpha, thermal_alpha, e, inc, gap) bind(c)
      import
      real(c_double), value, intent(in) :: q, aspect, surface_density_slope, temperature_slope, &
                                           alpha, thermal_alpha, e, inc
      integer(c_int), value, intent(in) :: gap
      real(c_double) :: rp_torque
    end function

    pure function rp_gap_depth(q, aspect, alpha) bind(c)
      import
      real(c_double), value, intent(in) :: q, aspect, alpha
      real(c_double) :: rp_gap_depth
    end function

    pure function rp_gap_profile(x, q, aspect, alpha) bind(c)
      import
      real(c_double), value, intent(in) :: x, q, aspect, alpha
      real(c_double) :: rp_gap_profile
    end function

    pure function rp_gas_accretion_rate(mass, star_mass, a, surface_density, aspect, &
                                        alpha, opacity, accretion_rate, liu) bind(c)
      import
      real(c_double), value, intent(in) :: mass, star_mass, a, surface_density, aspect, &
                                           alpha, opacity, accretion_rate
      integer(c_int), value, intent(in) :: liu
      real(c_double) :: rp_gas_accretion_rate
    end function

    pure function rp_regime(q, eta, stokes, e) bind(c)
      import
      real(c_double), value, intent(in) :: q, eta, stokes, e
      integer(c_int) :: rp_regime
    end function
  end interface
end module
