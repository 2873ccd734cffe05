# The 37th Fibonacci number, by recursion. The procedure takes n in register 1 and gives its result there.
# Every call saves registers 2 to 4 on the stack at register 12.
        la    %r10,2
        la    %r11,12
        la    %r1,37
        bal   %r4,fibonacci-core
        b     finish-core
fibonacci:
        stm   %r2,%r4,0(%r12)
        ar    %r12,%r11
        lr    %r2,%r1
        sr    %r2,%r10                # n - 2
        bm    return-core
        bctr  %r1,0
        bal   %r4,fibonacci-core
        lr    %r3,%r1
        lr    %r1,%r2
        bal   %r4,fibonacci-core
        ar    %r1,%r3
return: sr    %r12,%r11
        lm    %r2,%r4,0(%r12)
        br    %r4
