* SQRT, by Newton's method from a straight line through the fraction. Exact squares give exact roots.
$SQRT    MODULE
SQRT     FENTER
         AD    0,=D'0'             normalizes
         BZ    DONE
         BM    NEGATIVE
         STD   0,WORK
         SR    2,2
         IC    2,WORK
         MVI   WORK,X'40'
         LD    2,WORK
         MD    2,=D'0.8889'
         AD    2,=D'0.2222'
         LA    3,67(2)             twice the characteristic of 16 to half the power, rounded up
         SRL   3,1
         MVC   WORK(8),=D'1'
         STC   3,WORK
         N     2,=F'1'
         BZ    *+8
         MD    2,=D'0.25'
         MD    2,WORK
         LA    3,5
NEWTON   LDR   4,0
         DDR   4,2
         SDR   4,2
         HDR   4,4
         ADR   2,4
         BCT   3,NEWTON
         LDR   0,2
DONE     FLEAVE
NEGATIVE FAIL  'the square root of a negative number'

WORK     DS    D
         FINISH
