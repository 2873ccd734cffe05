* The conversions between numbers and text (9.9.3). A text, or a value of any length, is passed as its address in
* register 1 and its length in register 0. A result lasts until the next call.
$TEXT    MODULE

* The 16 packed bytes at register 1, in decimal.
$DECT    ENTER
         L     2,=V(PUTDEC)
         B     CAPTURE

* Floating register 0, as a long or a short number.
$FLPT    ENTER
         L     2,=V(PUTREAL)
         B     CAPTURE

$FLPTS   ENTER
         L     2,=V(PUTSHORT)
CAPTURE  LA    1,BUFFER
         CALL  $DIVERT
         L     1,SAVE+4
         LR    15,2
         BALR  14,15
         SR    1,1
         CALL  $DIVERT
         LR    7,1
         LA    6,BUFFER
GIVE     ST    6,SAVE+4            the result runs from register 6 to register 7
         SR    7,6
         ST    7,SAVE
         LEAVE

* A value's bits as digits, with no leading zeros. Register 2 has the bits in a digit.
$BINT    ENTER
         LA    2,1
         B     TOTEXT

$OCTT    ENTER
         LA    2,3
         B     TOTEXT

$HEXT    ENTER
         LA    2,4
TOTEXT   LTR   3,0                 bytes to go
         C     3,=F'256'
         BH    TOOLONG
         LA    7,BUFFEND
         LR    6,7
         SR    4,4                 bits that are held
         SR    5,5                 how many
FILL     CR    5,2
         BNL   DIGIT
         LTR   3,3
         BZ    DIGIT
         BCTR  3,0
         SR    8,8
         IC    8,0(3,1)
         SLL   8,0(5)
         OR    4,8
         LA    5,8(5)
DIGIT    LR    8,4
         SRL   4,0(2)
         LR    9,4
         SLL   9,0(2)
         SR    8,9
         SR    5,2
         IC    8,DIGITS(8)
         BCTR  6,0
         STC   8,0(6)
         LR    8,3
         OR    8,4
         BNZ   FILL
         LA    8,BUFFEND-1
ZEROS    CR    6,8
         BE    GIVE
         CLI   0(6),C'0'
         BNE   MEASURE
         LA    6,1(6)
         B     ZEROS
MEASURE  LA    8,256(6)
         CR    8,7
         BNL   GIVE
TOOLONG  FAIL  'a text of more than 256 characters cannot be made at run time'

* The value of decimal digits, in register 1.
$TDEC    ENTER
         BAL   11,TRIM
         LA    10,10
         SR    5,5
         SR    9,9
DECIMAL  CR    9,3
         BE    NUMBER
         IC    8,0(9,1)
         BAL   11,VALUE
         C     5,=F'214748364'
         BH    TOOLARGE
         MR    4,10
         ALR   5,8
         LA    9,1(9)
         LTR   5,5
         BNM   DECIMAL
TOOLARGE FAIL  'the number is too large'
NUMBER   ST    5,SAVE+4
         LEAVE

* Digits as bytes, as many as their bits fill. Register 2 has the bits in a digit.
$TBIN    ENTER
         LA    2,1
         B     TOBYTES

$TOCT    ENTER
         LA    2,3
         B     TOBYTES

$THEX    ENTER
         LA    2,4
TOBYTES  BAL   11,TRIM
         LA    10,1
         SLL   10,0(2)
         LA    7,BUFFEND
         LR    6,7
         SR    4,4                 bits that are held
         SR    5,5                 how many
GATHER   LTR   3,3
         BZ    BYTE
         BCTR  3,0
         IC    8,0(3,1)
         BAL   11,VALUE
         SLL   8,0(5)
         OR    4,8
         AR    5,2
         C     5,=F'8'
         BL    GATHER
BYTE     BCTR  6,0
         STC   4,0(6)
         SRL   4,8
         S     5,=F'8'
         BP    GATHER
         LTR   3,3
         BNZ   GATHER
         B     GIVE

* Register 3 becomes the length of the text without the blanks at its end.
TRIM     LTR   3,0
         BCR   8,11
BLANK    LA    4,0(3,1)
         BCTR  4,0
         CLI   0(4),C' '
         BCR   7,11
         BCT   3,BLANK
         BR    11

* The character in register 8 becomes its value as a digit in base register 10.
VALUE    STC   8,CHAR
         LA    8,0
SEARCH   LA    14,DIGITS(8)
         CLC   0(1,14),CHAR
         BCR   8,11
         CLC   16(1,14),CHAR
         BCR   8,11
         LA    8,1(8)
         CR    8,10
         BL    SEARCH
         FAIL  'the text is not a number in this base'

DIGITS   DC    C'0123456789ABCDEF0123456789abcdef'
CHAR     DS    1C
BUFFER   DS    2056C
BUFFEND  EQU   *
         FINISH
