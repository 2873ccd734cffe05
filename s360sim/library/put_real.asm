* Writing floating register 0 in decimal, exactly, by Steele and White's method. What is still to be written
* is REST / UNIT. The number would read back the same if it were less than UP higher or at most DOWN lower.
* Register 6 is the power of ten of the first digit, and register 8 the end of the digits so far.
$PUTREAL MODULE

* The fewest digits that identify a short or a long number, as in 2.6 E+01.
PUTSHORT ENTER
         STE   0,VALUE
         XC    VALUE+4(4),VALUE+4
         LA    3,6
         B     FEWEST
PUTREAL  ENTER
         STD   0,VALUE
         LA    3,14
FEWEST   LA    13,EFORM
         BAL   11,PREPARE
NEXT     BAL   11,DIGIT
         CLC   REST(80),DOWN
         BNH   MAYSTOP
         CLC   UP(80),LACK
         BH    ROUNDUP
         LA    0,10
         BAL   10,GROW
         B     NEXT
MAYSTOP  CLC   UP(80),LACK
         BNH   TRIM
         CLC   REST(80),LACK
         BL    TRIM
         B     ROUNDUP

EFORM    LA    4,1
         C     8,=A(DIGITS+2)
         BNL   *+8
         LA    8,DIGITS+2
         BAL   11,POINTED
         LA    1,=C' E'
         LA    0,2
         CALL  PUTSTR
EXPONENT CVD   6,VALUE
         UNPK  POWER+1(2),VALUE+6(2)
         OI    POWER+2,X'F0'
         MVI   POWER,C'+'
         LTR   6,6
         BNM   *+8
         MVI   POWER,C'-'
         LA    1,POWER
         LA    0,3
         CALL  PUTSTR
         LEAVE

* As C's %g, with the 1 to 40 significant digits that register 1 asks for.
PUTGEN   ENTER
         STD   0,VALUE
         LTR   9,1
         BP    *+8
         LA    9,1
         C     9,=F'40'
         BNH   *+8
         LA    9,40
         LA    3,14
         LA    13,GFORM
         BAL   11,PREPARE
         LR    3,9
         B     *+12
ANOTHER  LA    0,10
         BAL   10,GROW
         BAL   11,DIGIT
         BCT   3,ANOTHER
         CLC   REST(80),LACK
         BL    TRIM
         BH    ROUNDUP
         N     0,=F'1'             a tie goes to the even digit
         BZ    TRIM
         B     ROUNDUP

GFORM    C     6,=F'-4'
         BL    SCALED
         CR    6,9
         BNL   SCALED
         LA    4,1(6)
         LTR   6,6
         BNM   PLAIN
         LA    1,=C'0.000'
         LA    0,1
         SR    0,6
         CALL  PUTSTR
         LA    1,DIGITS
         LR    0,8
         SR    0,1
         CALL  PUTSTR
         LEAVE
PLAIN    BAL   11,POINTED
         LEAVE
SCALED   LA    4,1
         BAL   11,POINTED
         LA    1,C'e'
         CALL  PUTCHAR
         B     EXPONENT

* Adds one to the last digit, drops zeros at the end, and goes on at register 13.
ROUNDUP  LR    2,8
CARRY    BCTR  2,0
         CLI   0(2),C'9'
         BNE   INCREASE
         MVI   0(2),C'0'
         C     2,=A(DIGITS)
         BNE   CARRY
         A     6,=F'1'
INCREASE IC    1,0(2)
         LA    1,1(1)
         STC   1,0(2)
TRIM     BCTR  8,0
         C     8,=A(DIGITS)
         BE    *+12
         CLI   0(8),C'0'
         BE    TRIM
         LA    8,1(8)
         BR    13

* Writes register 4 digits, and then a point and the others if there are any. Returns through 11.
POINTED  LA    1,DIGITS
         LR    0,4
         CALL  PUTSTR
         LA    4,DIGITS(4)
         LR    0,8
         SR    0,4
         BNPR  11
         LA    1,C'.'
         CALL  PUTCHAR
         LR    1,4
         CALL  PUTSTR
         BR    11

* Appends a digit, which is also in register 0. LACK is what one more would add. Returns through 11.
DIGIT    LA    1,REST
         LA    2,UNIT
         CALL  $DIVIDE
         STC   0,0(8)
         OI    0(8),X'F0'
         LA    8,1(8)
         MVC   LACK(80),UNIT
         LA    1,LACK
         LA    2,REST
         CALL  $MINUS
         BR    11

* Writes the sign of VALUE, which has register 3 hexadecimal digits, and scales it to between 1 and 10.
* Returns through 11, or for a zero goes on at register 13.
PREPARE  MVI   DIGITS,C'0'
         MVC   DIGITS+1(39),DIGITS
         LA    8,DIGITS+1
         SR    6,6
         LM    4,5,VALUE
         LR    7,4
         SLDL  4,8
         LR    0,4
         OR    0,5
         BZR   13
         BCTR  8,0
         LTR   7,7
         BNM   POSITIVE
         LA    1,C'-'
         CALL  PUTCHAR
POSITIVE SRL   7,24
         N     7,=F'127'
         SR    7,3
         S     7,=F'64'            the power of 16 of the last digit
NORMAL   CL    4,=X'10000000'
         BNL   BOUNDS
         SLDL  4,4
         BCTR  7,0
         B     NORMAL
BOUNDS   XC    REST(160),REST
         XC    UP(160),UP
         MVI   UNIT+79,32
         MVI   UP+79,16
         MVI   DOWN+79,16
         LR    0,4
         X     0,=X'10000000'
         OR    0,5
         BNZ   *+8
         MVI   DOWN+79,1           below a power of 16 the numbers lie closer
         LA    0,16
         LA    1,REST
FRACTION LR    2,4
         SRL   2,28
         SLDL  4,4
         CALL  $SCALE
         BCT   3,FRACTION
         LA    0,32
         SR    2,2
         CALL  $SCALE
         LA    0,16
         LTR   7,7
         BZ    TENS
         BM    SMALL
LARGE    BAL   10,GROW
         BCT   7,LARGE
         B     TENS
SMALL    LPR   7,7
         BAL   10,SHRINK
         BCT   7,*-4
TENS     LA    0,10
HIGH     CLC   REST(80),UNIT
         BL    LOW
         BAL   10,SHRINK
         LA    6,1(6)
         B     HIGH
LOW      BAL   10,GROW
         BCTR  6,0
         CLC   REST(80),UNIT
         BL    LOW
         BR    11

* These multiply and divide the value by register 0, and return through 10.
GROW     SR    2,2
         LA    1,UP
         CALL  $SCALE
         LA    1,DOWN
         CALL  $SCALE
         LA    1,REST
         B     *+10
SHRINK   SR    2,2
         LA    1,UNIT
         CALL  $SCALE
         BR    10

VALUE    DS    D
REST     DS    20F
UNIT     DS    20F
UP       DS    20F
DOWN     DS    20F
LACK     DS    20F
DIGITS   DS    40C
POWER    DS    3C
         FINISH
