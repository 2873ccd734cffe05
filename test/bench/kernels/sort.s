# Sorts 4000 random numbers by insertion, 25 times over, and sums the 101st of each result.
        sr    %r1,%r1                 # the sum
        la    %r2,25                  # rounds left
        la    %r5,1                   # the seed
        la    %r10,4
        l     %r11,last-core
round:  sr    %r6,%r6
draw:   m     %r4,factor-core
        al    %r5,addend-core
        st    %r5,0(%r6,%r12)
        bxle  %r6,%r10,draw-core
        lr    %r6,%r10
take:   l     %r8,0(%r6,%r12)         # the item to insert
        lr    %r7,%r6
look:   sr    %r7,%r10
        bm    place-core
        l     %r9,0(%r7,%r12)
        cr    %r9,%r8
        bnh   place-core
        st    %r9,4(%r7,%r12)
        b     look-core
place:  st    %r8,4(%r7,%r12)
        bxle  %r6,%r10,take-core
        al    %r1,400(%r12)
        bct   %r2,round-core
        b     finish-core
        .align 4
last:   .long 3999 * 4
factor: .long 69069
addend: .long 2
