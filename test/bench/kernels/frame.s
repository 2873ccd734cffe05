# The start of a core image. The kernel that follows lies in the first 4096 bytes, so it needs no base register:
# a label is written label-core. It finds free storage at register 12, and goes to finish with its answer in 1.
core:   .long 0, start-core
        .org 0x200
answer: .long 0
free:   .long 0x10000
wait:   .long 0x00020000, 0
finish: st    %r1,answer-core
        lpsw  wait-core
start:  l     %r12,free-core
