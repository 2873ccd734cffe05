* Storage for new values. The word before a block has its size, this word included, and a tag while it is in
* use. Small blocks are cut from chunks and kept in a list for each size; large ones are the supervisor's.
$STORAGE MODULE
SMALL    EQU   1024
CHUNK    EQU   8192
INUSE    EQU   X'A5'

* Register 1 becomes the address of that many zero bytes, on a doubleword boundary.
GETMAIN  ENTER
         CL    1,=X'00FFF000'
         BH    TOOBIG
         LA    2,11(1)
         N     2,=F'-8'
         C     2,=A(SMALL)
         BH    LARGE
         LR    3,2
         SRL   3,1
         L     1,LISTS(3)
         LTR   1,1
         BZ    CUT
         L     0,4(1)
         ST    0,LISTS(3)
         B     CLEAR
CUT      L     1,NEXT
         LR    0,1
         AR    0,2
         ST    0,NEXT
         C     0,LIMIT
         BNH   CLEAR
         L     0,=A(CHUNK)
         L     1,=F'-1'
         SVC   10
         AR    0,1
         ST    0,LIMIT
         LA    1,4(1)
         ST    1,NEXT
         B     CUT
LARGE    LA    0,8(2)
         L     1,=F'-1'
         SVC   10
         LA    1,4(1)
CLEAR    ST    2,0(1)
         MVI   0(1),INUSE
         LA    4,4
         LA    5,0(2,1)
         SR    5,4
         AR    1,4
         ST    1,SAVE+4
         SR    0,0
ZERO     ST    0,0(1)
         BXLE  1,4,ZERO
         LEAVE
TOOBIG   FAIL  'storage is exhausted'

* Gives back the block at register 1.
FREEMAIN ENTER
         LA    1,0(1)
         S     1,=F'4'
         BM    NOTOURS
         CLI   0(1),INUSE
         BNE   NOTOURS
         MVI   0(1),0
         L     2,0(1)
         C     2,=A(SMALL)
         BH    RELEASE
         SRL   2,1
         L     0,LISTS(2)
         ST    0,4(1)
         ST    1,LISTS(2)
         LEAVE
RELEASE  S     1,=F'4'
         LA    0,8(2)
         SVC   10
         LEAVE
NOTOURS  FAIL  'storage is released that is not in use'

NEXT     DS    F
LIMIT    DS    F
LISTS    DS    129F
         FINISH
