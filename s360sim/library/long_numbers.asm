* Unsigned integers of 480 bits, for exact conversion between floating point and decimal. A number is twenty
* words of 24 bits each, the most significant first, so CLC compares two of them.
$LONG    MODULE

* The number at register 1 is multiplied by register 0, and register 2 is added. Both are below 128.
$SCALE   ENTER
         LA    3,76
         L     4,=F'-4'
         LR    5,4
SCALE    L     7,0(3,1)
         MR    6,0
         AR    7,2
         LR    2,7
         SRL   2,24
         LA    7,0(7)
         ST    7,0(3,1)
         BXH   3,4,SCALE
         LEAVE

* The number at register 2 is taken from the one at register 1, which is not smaller.
$MINUS   ENTER
         BAL   11,MINUS
         LEAVE

* The same for as long as it can be done, which is not often. Gives how often in register 0.
$DIVIDE  ENTER
         SR    0,0
AGAIN    ST    0,SAVE
         CLC   0(80,1),0(2)
         BL    DONE
         BAL   11,MINUS
         A     0,=F'1'
         B     AGAIN
DONE     LEAVE

MINUS    LA    3,76
         L     4,=F'-4'
         LR    5,4
         SR    6,6                 minus the borrow
WORD     A     6,0(3,1)
         S     6,0(3,2)
         LA    7,0(6)
         ST    7,0(3,1)
         SRA   6,24
         BXH   3,4,WORD
         BR    11
         FINISH
