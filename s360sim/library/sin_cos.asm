* SIN and COS. The angle is k right angles and a rest r of at most half of one, whose series converge fast.
* Register 2 counts the right angles; the cosine is the sine of one more.
$SINCOS  MODULE
COS      FENTER
         LA    2,1
         B     REDUCE
SIN      FENTER
         SR    2,2
         LTDR  0,0
         BNM   REDUCE
         LA    2,2
REDUCE   LPDR  4,0
         CD    4,=D'0.785'
         BL    SERIES
         CD    4,=D'1E7'
         BH    HUGE
         LDR   0,4
         MD    0,PERRIGHT
         BAL   11,NEAREST
         LDR   2,0                 k times each of the first two parts of pi/2 is exact
         MD    2,RIGHT1
         SDR   4,2
         LDR   2,0
         MD    2,RIGHT2
         SDR   4,2
         MD    0,RIGHT3
         SDR   4,0
SERIES   LDR   2,4
         MDR   2,2
         LA    3,1
         NR    3,2
         BNZ   COSINE
         HORNER SINS
         MDR   0,2
         MDR   0,4
         ADR   0,4
         B     SIGN
COSINE   HORNER COSS
SIGN     N     2,=F'2'
         BZ    DONE
         SDR   2,2
         SDR   2,0
         LDR   0,2
DONE     FLEAVE

* Payne and Hanek's method: each half of the angle times each piece of 2/pi is exact. Multiples of 16 are
* dropped; eleven places of the rest are summed exactly in floating register 4, and later ones in 6.
HUGE     MD    4,=X'0F10000000000000' 16**-50
         SDR   0,0
         LER   0,4
         SDR   4,0
         STD   0,HALVES
         STD   4,HALVES+8
         SDR   4,4
         SDR   6,6
         LA    3,16
HALF     LA    5,PIECE
         LA    6,8
         LA    7,PIECEEND
PRODUCT  LD    2,HALVES-8(3)
         MD    2,0(5)
         LDR   0,2
         AW    0,=X'4F00000000000000'
         AD    0,=D'0'             normalizes
         SDR   2,0
         LDR   0,2
         AW    0,=X'4300000000000000'
         ADR   4,0
         AD    0,=D'0'
         SDR   2,0
         ADR   6,2
         BXLE  5,6,PRODUCT
         SR    3,6
         BP    HALF
         LDR   0,4
         BAL   11,NEAREST
         SDR   4,0
         ADR   4,6
         MD    4,RIGHT
         B     SERIES

* Rounds floating register 0 to the integer k, and adds that to register 2. Returns through 11.
NEAREST  AD    0,=D'0.5'
         AW    0,=X'4E00000000000000'
         STD   0,HALVES
         A     2,HALVES+4
         AD    0,=D'0'
         BR    11

HALVES   DS    2D
RIGHT1   DC    X'411921FB54000000'
RIGHT2   DC    X'39442D1846000000'
RIGHT3   DC    D'5.1701829817941055689E-19'
RIGHT    DC    D'1.5707963267948966192'        pi/2, and above in three parts
PERRIGHT DC    D'6.3661977236758134308E-1'
SINS     DC    D'2.8114572543455207632E-15'    1/17!
         DC    D'-7.6471637318198164759E-13'   -1/15!
         DC    D'1.6059043836821614599E-10'    1/13!
         DC    D'-2.5052108385441718775E-8'    -1/11!
         DC    D'2.7557319223985890653E-6'     1/9!
         DC    D'-1.9841269841269841270E-4'    -1/7!
         DC    D'8.3333333333333333333E-3'     1/5!
SINSEND  DC    D'-1.6666666666666666667E-1'    -1/3!
COSS     DC    D'4.7794773323873852974E-14'    1/16!
         DC    D'-1.1470745597729724714E-11'   -1/14!
         DC    D'2.0876756987868098979E-9'     1/12!
         DC    D'-2.7557319223985890653E-7'    -1/10!
         DC    D'2.4801587301587301587E-5'     1/8!
         DC    D'-1.3888888888888888889E-3'    -1/6!
         DC    D'4.1666666666666666667E-2'     1/4!
         DC    D'-5E-1'                        -1/2!
COSSEND  DC    D'1'                            1/0!
* 2/pi times 16**50, six digits at a time.
PIECE    DC    X'72A2F98300000000'
         DC    X'6C6E4E4400000000'
         DC    X'661529FC00000000'
         DC    X'602757D100000000'
         DC    X'5AF534DD00000000'
         DC    X'54C0DB6200000000'
         DC    X'4E95993C00000000'
         DC    X'4843904100000000'
         DC    X'42FE516300000000'
         DC    X'3CABDEBB00000000'
         DC    X'36C561B700000000'
         DC    X'30246E3A00000000'
         DC    X'2A424DD200000000'
         DC    X'24E0064900000000'
         DC    X'1E2EEA0900000000'
         DC    X'18D1921C00000000'
PIECEEND DC    X'12FE1DEB00000000'
         FINISH
