C     WRITES ORBIT.LIS: A TABLE OF CIRCULAR ORBITS, WITH THE CARRIAGE
C     CONTROL THAT A LINE PRINTER NEEDS IN COLUMN 1.
      PROGRAM ORBIT
      IMPLICIT NONE
      CHARACTER*8 BODY(3)
      DOUBLE PRECISION GM(3), RADIUS(3), PI, H, R, V, T, DARK
      INTEGER I, J, K
      DATA BODY /'EARTH', 'MOON', 'MARS'/
      DATA GM /398600.4D0, 4902.8D0, 42828.4D0/
      DATA RADIUS /6378.1D0, 1737.4D0, 3396.2D0/
      PI = 4 * ATAN(1D0)
      DO 20 I = 1, 3
         WRITE (*, 100) BODY(I), I, BODY(I)
         WRITE (*, 110) GM(I), RADIUS(I)
         WRITE (*, 120)
         DO 10 J = 1, 48
            H = 100 + 25 * (J - 1) + 4 * (J - 1)**2
            R = RADIUS(I) + H
            V = SQRT(GM(I) / R)
            T = 2 * PI * R / V / 60
            DARK = ASIN(RADIUS(I) / R) / PI
            WRITE (*, 130) H, V, V * SQRT(2D0), T, 1440 / T, T * DARK,
     &         ('*', K = 1, NINT(DARK * 110))
   10    CONTINUE
         WRITE (*, 140) BODY(I)
   20 CONTINUE
  100 FORMAT ('1CIRCULAR ORBITS OF ', A8, 92X, 'PAGE', I4 /
     &        '+CIRCULAR ORBITS OF ', A8)
  110 FORMAT ('0GRAVITATIONAL PARAMETER', F10.1, ' KM3/S2', 6X,
     &        'RADIUS', F8.1, ' KM')
  120 FORMAT ('0  HEIGHT KM  SPEED KM/S ESCAPE KM/S  PERIOD MIN',
     &        '  ORBITS/DAY  SHADOW MIN   SHARE OF ORBIT IN SHADOW' /
     &        '+  _________  __________ ___________  __________',
     &        '  __________  __________   ________________________' /)
  130 FORMAT (' ', F11.0, 2F12.3, 3F12.2, 3X, 55A1)
  140 FORMAT ('0END OF TABLE FOR ', A8)
      END
