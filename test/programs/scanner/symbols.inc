/* Writes the symbols up to the next full stop or the end, on one line. */
PROCEDURE SYMBOLS;
BEGIN
  SCAN;
  WHILE SCANSYM.1 ¬= &EOF AND SCANSYM.1 ¬= $. DO BEGIN
    IF SCANSYM.1 = &I OR SCANSYM.1 = &N OR SCANSYM.1 = &S
      THEN &OUT(&TEXT(SCANSYM.1), '[', &TEXT(SCANSYM.2), '] ')
      ELSE &OUT(&TEXT(SCANSYM.1), ' ');
    SCAN
  END;
  &OUT
END;
