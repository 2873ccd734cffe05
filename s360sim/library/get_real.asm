* GETREAL reads a number such as -1.5E+3 to floating register 0, rounded to the nearest. The exponent may
* also follow e, # or an apostrophe. The first 40 significant digits count.
* The value is NUMBER / UNIT times ten to the power of register 6. Register 7 counts significant digits,
* register 8 all digits, and register 9 is the sign.
$GETREAL MODULE
GETREAL  ENTER
         XC    NUMBER(160),NUMBER
         MVI   UNIT+79,1
         SR    6,6
         SR    7,7
         SR    8,8
         CALL  $SIGN
         LR    9,1
         SR    3,3
         BAL   11,DIGITS
         CALL  PEEKCHAR
         C     1,=A(C'.')
         BNE   EXPONENT
         CALL  GETCHAR
         LA    3,1
         BAL   11,DIGITS
EXPONENT CALL  PEEKCHAR
         C     1,=A(C'#')
         BE    ALGOL
         C     1,=A(C'''')
         BE    ALGOL
         LTR   8,8
         BZ    NOTREAL
         O     1,=X'00000040'      to upper case
         C     1,=A(C'E')
         BE    POWER
         B     CONVERT
ALGOL    LTR   8,8                 these may stand with no digits before them
         BNZ   POWER
         MVI   NUMBER+79,1
         LA    7,1
POWER    CALL  GETCHAR
         CALL  $SIGN
         LR    3,1
         CALL  $DIGIT
         LTR   4,1
         BM    NOTREAL
PDIGIT   CALL  $DIGIT
         LTR   1,1
         BM    PSIGN
         C     4,=F'99999999'
         BH    PDIGIT
         MH    4,=H'10'
         AR    4,1
         B     PDIGIT
PSIGN    LTR   3,3
         BZ    *+6
         LCR   4,4
         AR    6,4

CONVERT  SDR   0,0
         LTR   7,7
         BZ    DONE
         AR    7,6
         C     7,=F'-80'
         BL    DONE
         C     7,=F'77'
         BH    TOOBIG
         LA    0,10
         LA    1,NUMBER
         SR    2,2
         LTR   6,6
         BZ    HEX
         BP    TENS
         LA    1,UNIT
         LPR   6,6
TENS     CALL  $SCALE
         BCT   6,TENS

HEX      LA    0,16
         LA    7,65                the characteristic
         LA    1,UNIT
HIGH     CLC   NUMBER(80),UNIT
         BL    LOW
         CALL  $SCALE
         LA    7,1(7)
         B     HIGH
LOW      LA    1,NUMBER
         CALL  $SCALE
         BCTR  7,0
         CLC   NUMBER(80),UNIT
         BL    LOW
         SR    4,4
         SR    5,5
         LA    3,15                one digit more, to round by
FRACTION LA    2,UNIT
         CALL  $DIVIDE
         SLDL  4,4
         OR    5,0
         LA    0,16
         SR    2,2
         CALL  $SCALE
         BCT   3,FRACTION
         AL    5,=F'8'
         BC    12,*+8
         A     4,=F'1'
         SRDL  4,4
         CL    4,=X'01000000'
         BL    *+12
         SRDL  4,4
         A     7,=F'1'
         LTR   7,7
         BM    DONE
         C     7,=F'127'
         BH    TOOBIG
         SLL   9,7
         OR    7,9
         STM   4,5,VALUE
         STC   7,VALUE
         LD    0,VALUE
DONE     LEAVE

* Reads digits; register 3 is 1 after the point, and 0 before it. Returns through 11.
DIGITS   CALL  $DIGIT
         LTR   2,1
         BMR   11
         LA    8,1
         C     7,=F'40'
         BL    COUNTS
         A     6,=F'1'
         SR    6,3
         B     DIGITS
COUNTS   SR    6,3
         OR    1,7
         BZ    DIGITS
         LA    7,1(7)
         LA    0,10
         LA    1,NUMBER
         CALL  $SCALE
         B     DIGITS

NOTREAL  FAIL  'a number was expected in the input'
TOOBIG   FAIL  'a number in the input is too large'

VALUE    DS    D
NUMBER   DS    20F
UNIT     DS    20F
         FINISH
