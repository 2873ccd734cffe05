* Linkage for the run-time library. A routine is entered with its address in register 15 and returns through
* register 14. It keeps every register but its result, in its module's own save area, so the routines of one
* module never call each other. In a macro &L is the caller's label and &1 its operand.

         MACRO MODULE
&L       CSECT
BASE     EQU   *
         MEND

         MACRO ENTER
         ENTRY &L
         USING *,15
&L       STM   0,15,SAVE
         L     12,=A(BASE)
         USING BASE,12
         MEND

* A result is stored in its register's word of SAVE before this.
         MACRO LEAVE
&L       LM    0,15,SAVE
         BR    14
         MEND

* The same two for a function of floating register 0 that uses the other three.
         MACRO FENTER
&L       ENTER
         STD   2,FSAVE
         STD   4,FSAVE+8
         STD   6,FSAVE+16
         MEND

         MACRO FLEAVE
&L       LD    2,FSAVE
         LD    4,FSAVE+8
         LD    6,FSAVE+16
         LEAVE
         MEND

         MACRO CALL
&L       L     15,=V(&1)
         BALR  14,15
         MEND

* Ends the program with a message.
         MACRO FAIL
&L       L     2,SAVE+56
         L     15,=V($FAIL)
         BALR  1,15
         DC    C&1,X'25'
         MEND

* Floating register 0 becomes the polynomial in floating register 2 whose coefficients, highest power first,
* lie from the operand to the label that adds END to its name. It uses registers 5 to 7.
         MACRO HORNER
&L       LD    0,&1
         LA    5,&1+8
         LA    6,8
         LA    7,&1END
         MDR   0,2
         AD    0,0(5)
         BXLE  5,6,*-6
         MEND

         MACRO FINISH
FSAVE    DS    3D
SAVE     DS    16F
         END
         MEND
