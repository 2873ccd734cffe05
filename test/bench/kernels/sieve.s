# Counts the primes below 65536, 800 times over. A byte is nonzero if its number is composite.
        sr    %r1,%r1                 # primes
        la    %r2,800                 # rounds left
        la    %r8,1
        l     %r9,last-core
        lr    %r7,%r9
round:  lr    %r3,%r12
        la    %r4,256
clear:  xc    0(256,%r3),0(%r3)
        la    %r3,256(%r3)
        bct   %r4,clear-core
        la    %r6,2                   # the candidate, which is the step of the inner loop
try:    la    %r3,0(%r6,%r12)
        cli   0(%r3),0
        bne   next-core
        ar    %r1,%r8
        lr    %r4,%r6
        bxh   %r4,%r6,next-core
mark:   stc   %r8,0(%r4,%r12)
        bxle  %r4,%r6,mark-core
next:   bxle  %r6,%r8,try-core
        bct   %r2,round-core
        b     finish-core
        .align 4
last:   .long 65535
