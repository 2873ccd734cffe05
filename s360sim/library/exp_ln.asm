* EXP and LN, by series, after a power of two has been taken out.
$EXPLN   MODULE

* exp x = 2**n exp r, where r = x - n ln 2 is at most half of ln 2.
EXP      FENTER
         CD    0,=D'174.673'
         BH    TOOBIG
         CD    0,=D'-180.218'
         BL    TINY
         LDR   2,0
         MD    0,LOG2E
         AD    0,=D'260.5'         n is biased, so that it is positive
         AW    0,INTEGER
         STD   0,WORK
         L     2,WORK+4
         SD    0,=D'260'
         BAL   11,TIMESLN2
         SDR   2,0
         SDR   2,4
         HORNER EXPS
         LA    3,3
         NR    3,2
         SLL   3,3
         MD    0,TWOS(3)
         STD   0,WORK
         SRL   2,2
         SR    3,3
         IC    3,WORK
         AR    2,3
         S     2,=F'65'            the bias
         BM    TINY
         STC   2,WORK
         LD    0,WORK
         FLEAVE
TINY     SDR   0,0
         FLEAVE
TOOBIG   FAIL  'the exponential function is too large'

* ln x = n ln 2 + 2 artanh z, where z = (m - c) / (m + c), m is from 1/2 to 1, and c is the nearer of those.
LN       FENTER
         AD    0,=D'0'             normalizes
         BNP   NOTPLUS
         STD   0,WORK
         SR    2,2
         IC    2,WORK
         SLL   2,2
         LA    2,4(2)              n, with a bias of 260
         MVI   WORK,X'40'
         LD    6,WORK
DOUBLE   CD    6,=D'0.5'
         BNL   CENTRE
         ADR   6,6
         BCT   2,DOUBLE
CENTRE   LD    4,=D'1'
         CD    6,=D'0.7071'
         BH    SERIES
         HDR   4,4
         BCTR  2,0
SERIES   LDR   2,6
         ADR   2,4
         SDR   6,4
         DDR   6,2
         LDR   2,6
         MDR   2,2
         HORNER LNS
         MDR   6,0
         MVC   WORK(4),INTEGER
         ST    2,WORK+4
         LD    0,WORK
         AD    0,=D'0'
         SD    0,=D'260'
         BAL   11,TIMESLN2
         ADR   6,4
         ADR   0,6
         FLEAVE
NOTPLUS  FAIL  'the logarithm of a number that is not positive'

* The integer in floating register 0 times ln 2: an exact part there, and the rest in 4. Returns through 11.
TIMESLN2 LDR   4,0
         MD    0,LN2HIGH
         MD    4,LN2LOW
         BR    11

WORK     DS    D
INTEGER  DC    X'4E00000000000000' a zero whose last digit is the units
LN2HIGH  DC    X'40B17217F7D1C000'
LN2LOW   DC    D'5.4979230187083711747E-14'
LOG2E    DC    D'1.4426950408889634074'
TWOS     DC    D'1',D'2',D'4',D'8'
EXPS     DC    D'1.6059043836821614599E-10'    1/13!
         DC    D'2.0876756987868098979E-9'     1/12!
         DC    D'2.5052108385441718775E-8'     1/11!
         DC    D'2.7557319223985890653E-7'     1/10!
         DC    D'2.7557319223985890653E-6'     1/9!
         DC    D'2.4801587301587301587E-5'     1/8!
         DC    D'1.9841269841269841270E-4'     1/7!
         DC    D'1.3888888888888888889E-3'     1/6!
         DC    D'8.3333333333333333333E-3'     1/5!
         DC    D'4.1666666666666666667E-2'     1/4!
         DC    D'1.6666666666666666667E-1'     1/3!
         DC    D'5E-1'                         1/2!
         DC    D'1'                            1/1!
EXPSEND  DC    D'1'                            1/0!
LNS      DC    D'9.5238095238095238095E-2'     2/21
         DC    D'1.0526315789473684211E-1'     2/19
         DC    D'1.1764705882352941176E-1'     2/17
         DC    D'1.3333333333333333333E-1'     2/15
         DC    D'1.5384615384615384615E-1'     2/13
         DC    D'1.8181818181818181818E-1'     2/11
         DC    D'2.2222222222222222222E-1'     2/9
         DC    D'2.8571428571428571429E-1'     2/7
         DC    D'4E-1'                         2/5
         DC    D'6.6666666666666666667E-1'     2/3
LNSEND   DC    D'2'                            2/1
         FINISH
