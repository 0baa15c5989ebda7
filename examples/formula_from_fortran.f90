! The efficiency of a 0.1 Earth-mass planet over eccentricity, from Fortran.
!
!   INCLUDE=$(python -c "import rebound_pebbles as rp; print(rp.get_include())")
!   LIBRARY=$(python -c "import rebound_pebbles as rp; print(rp.get_library())")
!   gfortran "$INCLUDE/rebound_pebbles.f90" formula_from_fortran.f90 "$LIBRARY" -Wl,-rpath,"${LIBRARY%/*}" -o formula_from_fortran
!   ./formula_from_fortran
program formula_from_fortran
  use rebound_pebbles, only: rp_efficiency_2d, rp_efficiency_3d
  implicit none
  double precision, parameter :: q = 3d-7, eta = 1d-3, stokes = 0.01d0, radius_ratio = 2.4d-5
  double precision, parameter :: alpha = 1d-4, aspect = 0.033d0, inc = 0
  double precision :: e
  integer :: i

  print '(a5, 2a15)', 'e', '2D', '3D'
  do i = 0, 5
    e = 0.02d0 * i
    print '(f5.2, 2es15.6)', e, rp_efficiency_2d(q, eta, stokes, e, radius_ratio, saturate=1), &
      rp_efficiency_3d(q, eta, stokes, alpha, aspect, e, inc, radius_ratio, vertical_only=0, saturate=1)
  end do
end program
