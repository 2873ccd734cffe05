// Every System/360 instruction, once. The columns are the enumerator and then the members of
// InstructionInfo: mnemonic, operation code, format, what the R1 field names, the boundary of the storage
// operand, whether it is privileged, and its name.
#pragma once

// clang-format off
#define S360_INSTRUCTIONS(ROW) \
  ROW(spm,  "SPM",  0x04, rr_one,         general,  0, false, "set program mask") \
  ROW(balr, "BALR", 0x05, rr,             general,  0, false, "branch and link") \
  ROW(bctr, "BCTR", 0x06, rr,             general,  0, false, "branch on count") \
  ROW(bcr,  "BCR",  0x07, rr,             mask,     0, false, "branch on condition") \
  ROW(ssk,  "SSK",  0x08, rr,             general,  0, true,  "set storage key") \
  ROW(isk,  "ISK",  0x09, rr,             general,  0, true,  "insert storage key") \
  ROW(svc,  "SVC",  0x0A, rr_immediate,   none,     0, false, "supervisor call") \
  ROW(lpr,  "LPR",  0x10, rr,             general,  0, false, "load positive") \
  ROW(lnr,  "LNR",  0x11, rr,             general,  0, false, "load negative") \
  ROW(ltr,  "LTR",  0x12, rr,             general,  0, false, "load and test") \
  ROW(lcr,  "LCR",  0x13, rr,             general,  0, false, "load complement") \
  ROW(nr,   "NR",   0x14, rr,             general,  0, false, "and") \
  ROW(clr,  "CLR",  0x15, rr,             general,  0, false, "compare logical") \
  ROW(or_,  "OR",   0x16, rr,             general,  0, false, "or") \
  ROW(xr,   "XR",   0x17, rr,             general,  0, false, "exclusive or") \
  ROW(lr,   "LR",   0x18, rr,             general,  0, false, "load") \
  ROW(cr,   "CR",   0x19, rr,             general,  0, false, "compare") \
  ROW(ar,   "AR",   0x1A, rr,             general,  0, false, "add") \
  ROW(sr,   "SR",   0x1B, rr,             general,  0, false, "subtract") \
  ROW(mr,   "MR",   0x1C, rr,             pair,     0, false, "multiply") \
  ROW(dr,   "DR",   0x1D, rr,             pair,     0, false, "divide") \
  ROW(alr,  "ALR",  0x1E, rr,             general,  0, false, "add logical") \
  ROW(slr,  "SLR",  0x1F, rr,             general,  0, false, "subtract logical") \
  ROW(lpdr, "LPDR", 0x20, rr,             floating, 0, false, "load positive (long)") \
  ROW(lndr, "LNDR", 0x21, rr,             floating, 0, false, "load negative (long)") \
  ROW(ltdr, "LTDR", 0x22, rr,             floating, 0, false, "load and test (long)") \
  ROW(lcdr, "LCDR", 0x23, rr,             floating, 0, false, "load complement (long)") \
  ROW(hdr,  "HDR",  0x24, rr,             floating, 0, false, "halve (long)") \
  ROW(ldr,  "LDR",  0x28, rr,             floating, 0, false, "load (long)") \
  ROW(cdr,  "CDR",  0x29, rr,             floating, 0, false, "compare (long)") \
  ROW(adr,  "ADR",  0x2A, rr,             floating, 0, false, "add normalized (long)") \
  ROW(sdr,  "SDR",  0x2B, rr,             floating, 0, false, "subtract normalized (long)") \
  ROW(mdr,  "MDR",  0x2C, rr,             floating, 0, false, "multiply (long)") \
  ROW(ddr,  "DDR",  0x2D, rr,             floating, 0, false, "divide (long)") \
  ROW(awr,  "AWR",  0x2E, rr,             floating, 0, false, "add unnormalized (long)") \
  ROW(swr,  "SWR",  0x2F, rr,             floating, 0, false, "subtract unnormalized (long)") \
  ROW(lper, "LPER", 0x30, rr,             floating, 0, false, "load positive (short)") \
  ROW(lner, "LNER", 0x31, rr,             floating, 0, false, "load negative (short)") \
  ROW(lter, "LTER", 0x32, rr,             floating, 0, false, "load and test (short)") \
  ROW(lcer, "LCER", 0x33, rr,             floating, 0, false, "load complement (short)") \
  ROW(her,  "HER",  0x34, rr,             floating, 0, false, "halve (short)") \
  ROW(ler,  "LER",  0x38, rr,             floating, 0, false, "load (short)") \
  ROW(cer,  "CER",  0x39, rr,             floating, 0, false, "compare (short)") \
  ROW(aer,  "AER",  0x3A, rr,             floating, 0, false, "add normalized (short)") \
  ROW(ser,  "SER",  0x3B, rr,             floating, 0, false, "subtract normalized (short)") \
  ROW(mer,  "MER",  0x3C, rr,             floating, 0, false, "multiply (short)") \
  ROW(der,  "DER",  0x3D, rr,             floating, 0, false, "divide (short)") \
  ROW(aur,  "AUR",  0x3E, rr,             floating, 0, false, "add unnormalized (short)") \
  ROW(sur,  "SUR",  0x3F, rr,             floating, 0, false, "subtract unnormalized (short)") \
  ROW(sth,  "STH",  0x40, rx,             general,  2, false, "store halfword") \
  ROW(la,   "LA",   0x41, rx,             general,  0, false, "load address") \
  ROW(stc,  "STC",  0x42, rx,             general,  1, false, "store character") \
  ROW(ic,   "IC",   0x43, rx,             general,  1, false, "insert character") \
  ROW(ex,   "EX",   0x44, rx,             general,  2, false, "execute") \
  ROW(bal,  "BAL",  0x45, rx,             general,  0, false, "branch and link") \
  ROW(bct,  "BCT",  0x46, rx,             general,  0, false, "branch on count") \
  ROW(bc,   "BC",   0x47, rx,             mask,     0, false, "branch on condition") \
  ROW(lh,   "LH",   0x48, rx,             general,  2, false, "load halfword") \
  ROW(ch,   "CH",   0x49, rx,             general,  2, false, "compare halfword") \
  ROW(ah,   "AH",   0x4A, rx,             general,  2, false, "add halfword") \
  ROW(sh,   "SH",   0x4B, rx,             general,  2, false, "subtract halfword") \
  ROW(mh,   "MH",   0x4C, rx,             general,  2, false, "multiply halfword") \
  ROW(cvd,  "CVD",  0x4E, rx,             general,  8, false, "convert to decimal") \
  ROW(cvb,  "CVB",  0x4F, rx,             general,  8, false, "convert to binary") \
  ROW(st,   "ST",   0x50, rx,             general,  4, false, "store") \
  ROW(n,    "N",    0x54, rx,             general,  4, false, "and") \
  ROW(cl,   "CL",   0x55, rx,             general,  4, false, "compare logical") \
  ROW(o,    "O",    0x56, rx,             general,  4, false, "or") \
  ROW(x,    "X",    0x57, rx,             general,  4, false, "exclusive or") \
  ROW(l,    "L",    0x58, rx,             general,  4, false, "load") \
  ROW(c,    "C",    0x59, rx,             general,  4, false, "compare") \
  ROW(a,    "A",    0x5A, rx,             general,  4, false, "add") \
  ROW(s,    "S",    0x5B, rx,             general,  4, false, "subtract") \
  ROW(m,    "M",    0x5C, rx,             pair,     4, false, "multiply") \
  ROW(d,    "D",    0x5D, rx,             pair,     4, false, "divide") \
  ROW(al,   "AL",   0x5E, rx,             general,  4, false, "add logical") \
  ROW(sl,   "SL",   0x5F, rx,             general,  4, false, "subtract logical") \
  ROW(std,  "STD",  0x60, rx,             floating, 8, false, "store (long)") \
  ROW(ld,   "LD",   0x68, rx,             floating, 8, false, "load (long)") \
  ROW(cd,   "CD",   0x69, rx,             floating, 8, false, "compare (long)") \
  ROW(ad,   "AD",   0x6A, rx,             floating, 8, false, "add normalized (long)") \
  ROW(sd,   "SD",   0x6B, rx,             floating, 8, false, "subtract normalized (long)") \
  ROW(md,   "MD",   0x6C, rx,             floating, 8, false, "multiply (long)") \
  ROW(dd,   "DD",   0x6D, rx,             floating, 8, false, "divide (long)") \
  ROW(aw,   "AW",   0x6E, rx,             floating, 8, false, "add unnormalized (long)") \
  ROW(sw,   "SW",   0x6F, rx,             floating, 8, false, "subtract unnormalized (long)") \
  ROW(ste,  "STE",  0x70, rx,             floating, 4, false, "store (short)") \
  ROW(le,   "LE",   0x78, rx,             floating, 4, false, "load (short)") \
  ROW(ce,   "CE",   0x79, rx,             floating, 4, false, "compare (short)") \
  ROW(ae,   "AE",   0x7A, rx,             floating, 4, false, "add normalized (short)") \
  ROW(se,   "SE",   0x7B, rx,             floating, 4, false, "subtract normalized (short)") \
  ROW(me,   "ME",   0x7C, rx,             floating, 4, false, "multiply (short)") \
  ROW(de,   "DE",   0x7D, rx,             floating, 4, false, "divide (short)") \
  ROW(au,   "AU",   0x7E, rx,             floating, 4, false, "add unnormalized (short)") \
  ROW(su,   "SU",   0x7F, rx,             floating, 4, false, "subtract unnormalized (short)") \
  ROW(ssm,  "SSM",  0x80, si_address,     none,     1, true,  "set system mask") \
  ROW(lpsw, "LPSW", 0x82, si_address,     none,     8, true,  "load PSW") \
  ROW(diag, "DIAG", 0x83, si,             none,     0, true,  "diagnose") \
  ROW(wrd,  "WRD",  0x84, si,             none,     1, true,  "write direct") \
  ROW(rdd,  "RDD",  0x85, si,             none,     1, true,  "read direct") \
  ROW(bxh,  "BXH",  0x86, rs,             general,  0, false, "branch on index high") \
  ROW(bxle, "BXLE", 0x87, rs,             general,  0, false, "branch on index low or equal") \
  ROW(srl,  "SRL",  0x88, rs_shift,       general,  0, false, "shift right single logical") \
  ROW(sll,  "SLL",  0x89, rs_shift,       general,  0, false, "shift left single logical") \
  ROW(sra,  "SRA",  0x8A, rs_shift,       general,  0, false, "shift right single") \
  ROW(sla,  "SLA",  0x8B, rs_shift,       general,  0, false, "shift left single") \
  ROW(srdl, "SRDL", 0x8C, rs_shift,       pair,     0, false, "shift right double logical") \
  ROW(sldl, "SLDL", 0x8D, rs_shift,       pair,     0, false, "shift left double logical") \
  ROW(srda, "SRDA", 0x8E, rs_shift,       pair,     0, false, "shift right double") \
  ROW(slda, "SLDA", 0x8F, rs_shift,       pair,     0, false, "shift left double") \
  ROW(stm,  "STM",  0x90, rs,             general,  4, false, "store multiple") \
  ROW(tm,   "TM",   0x91, si,             none,     1, false, "test under mask") \
  ROW(mvi,  "MVI",  0x92, si,             none,     1, false, "move immediate") \
  ROW(ts,   "TS",   0x93, si_address,     none,     1, false, "test and set") \
  ROW(ni,   "NI",   0x94, si,             none,     1, false, "and immediate") \
  ROW(cli,  "CLI",  0x95, si,             none,     1, false, "compare logical immediate") \
  ROW(oi,   "OI",   0x96, si,             none,     1, false, "or immediate") \
  ROW(xi,   "XI",   0x97, si,             none,     1, false, "exclusive or immediate") \
  ROW(lm,   "LM",   0x98, rs,             general,  4, false, "load multiple") \
  ROW(sio,  "SIO",  0x9C, si_address,     none,     0, true,  "start I/O") \
  ROW(tio,  "TIO",  0x9D, si_address,     none,     0, true,  "test I/O") \
  ROW(hio,  "HIO",  0x9E, si_address,     none,     0, true,  "halt I/O") \
  ROW(tch,  "TCH",  0x9F, si_address,     none,     0, true,  "test channel") \
  ROW(mvn,  "MVN",  0xD1, ss,             none,     1, false, "move numerics") \
  ROW(mvc,  "MVC",  0xD2, ss,             none,     1, false, "move characters") \
  ROW(mvz,  "MVZ",  0xD3, ss,             none,     1, false, "move zones") \
  ROW(nc,   "NC",   0xD4, ss,             none,     1, false, "and characters") \
  ROW(clc,  "CLC",  0xD5, ss,             none,     1, false, "compare logical characters") \
  ROW(oc,   "OC",   0xD6, ss,             none,     1, false, "or characters") \
  ROW(xc,   "XC",   0xD7, ss,             none,     1, false, "exclusive or characters") \
  ROW(tr,   "TR",   0xDC, ss,             none,     1, false, "translate") \
  ROW(trt,  "TRT",  0xDD, ss,             none,     1, false, "translate and test") \
  ROW(ed,   "ED",   0xDE, ss,             none,     1, false, "edit") \
  ROW(edmk, "EDMK", 0xDF, ss,             none,     1, false, "edit and mark") \
  ROW(mvo,  "MVO",  0xF1, ss_two_lengths, none,     1, false, "move with offset") \
  ROW(pack, "PACK", 0xF2, ss_two_lengths, none,     1, false, "pack") \
  ROW(unpk, "UNPK", 0xF3, ss_two_lengths, none,     1, false, "unpack") \
  ROW(zap,  "ZAP",  0xF8, ss_two_lengths, none,     1, false, "zero and add") \
  ROW(cp,   "CP",   0xF9, ss_two_lengths, none,     1, false, "compare decimal") \
  ROW(ap,   "AP",   0xFA, ss_two_lengths, none,     1, false, "add decimal") \
  ROW(sp,   "SP",   0xFB, ss_two_lengths, none,     1, false, "subtract decimal") \
  ROW(mp,   "MP",   0xFC, ss_two_lengths, none,     1, false, "multiply decimal") \
  ROW(dp,   "DP",   0xFD, ss_two_lengths, none,     1, false, "divide decimal")
// clang-format on
