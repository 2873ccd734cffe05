* ARCTAN, by its series, after the argument has been brought below tan(pi/12).
* The result is floating register 6 plus the arc tangent of 4, or pi/2 less that if register 2 is not zero.
$ARCTAN  MODULE
ARCTAN   FENTER
         STD   0,ARGUMENT
         LPDR  4,0
         SDR   6,6
         SR    2,2
         CD    4,=D'1'
         BNH   BELOW1
         LA    2,1
         LDR   0,4
         LD    4,=D'1'
         DDR   4,0
BELOW1   CD    4,=D'0.268'
         BL    SERIES
         LD    6,SIXTH             arctan t = pi/6 + arctan((t - a) / (1 + a t)), where a = tan(pi/6)
         LDR   0,4
         MD    0,TANSIXTH
         AD    0,=D'1'
         SD    4,TANSIXTH
         DDR   4,0
SERIES   LDR   2,4
         MDR   2,2
         HORNER TERMS
         MDR   0,2
         MDR   0,4
         ADR   0,4
         ADR   0,6
         LTR   2,2
         BZ    SIGN
         LCDR  0,0
         AD    0,RIGHT
SIGN     TM    ARGUMENT,X'80'
         BZ    DONE
         SDR   2,2
         SDR   2,0
         LDR   0,2
DONE     FLEAVE

ARGUMENT DS    D
RIGHT    DC    D'1.5707963267948966192'        pi/2
SIXTH    DC    D'5.2359877559829887308E-1'     pi/6
TANSIXTH DC    D'5.7735026918962576451E-1'
TERMS    DC    D'-3.7037037037037037037E-2'    -1/27
         DC    D'4E-2'                         1/25
         DC    D'-4.3478260869565217391E-2'    -1/23
         DC    D'4.7619047619047619048E-2'     1/21
         DC    D'-5.2631578947368421053E-2'    -1/19
         DC    D'5.8823529411764705882E-2'     1/17
         DC    D'-6.6666666666666666667E-2'    -1/15
         DC    D'7.6923076923076923077E-2'     1/13
         DC    D'-9.0909090909090909091E-2'    -1/11
         DC    D'1.1111111111111111111E-1'     1/9
         DC    D'-1.4285714285714285714E-1'    -1/7
         DC    D'2E-1'                         1/5
TERMSEND DC    D'-3.3333333333333333333E-1'    -1/3
         FINISH
