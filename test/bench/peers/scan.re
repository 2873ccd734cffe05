/* scan.cil in re2c. The file is mapped and ends in a sentinel, so the scanner has no buffer checks. */
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include "census.h"

#define COUNT(symbol) ++symbol_uses[symbol]; continue

static int scan(const char* YYCURSOR) {
  for (const char* YYMARKER;;) {
    const char* const start = YYCURSOR;
    /*!re2c
    re2c:define:YYCTYPE = "unsigned char";
    re2c:yyfill:enable = 0;

    [ \t\n]+                { continue; }
    "comment" ([^a-zA-Z0-9;\x00] [^;\x00]*)? ";" { continue; }
    ":="                    { COUNT(BECOMES); }
    "<="                    { COUNT(NOT_GREATER); }
    ">="                    { COUNT(NOT_LESS); }
    "!="                    { COUNT(UNEQUAL); }
    "array"                 { COUNT(ARRAY); }
    "begin"                 { COUNT(OPEN); }
    "do"                    { COUNT(DO); }
    "else"                  { COUNT(ELSE); }
    "end"                   { COUNT(END); }
    "for"                   { COUNT(FOR); }
    "goto"                  { COUNT(GOTO); }
    "if"                    { COUNT(IF); }
    "integer"               { COUNT(INTEGER); }
    "procedure"             { COUNT(PROCEDURE); }
    "real"                  { COUNT(REAL); }
    "step"                  { COUNT(STEP); }
    "then"                  { COUNT(THEN); }
    "until"                 { COUNT(UNTIL); }
    "value"                 { COUNT(VALUE); }
    "while"                 { COUNT(WHILE); }
    [-+*/%()[\]=!<>,;.:]    { COUNT((unsigned char)*start); }
    [a-zA-Z] [a-zA-Z0-9]*   { count_word(IDENTIFIER, start, YYCURSOR - start); continue; }
    [0-9]+                  { count_word(NUMBER, start, YYCURSOR - start); continue; }
    [\x00]                  { return 0; }
    *                       { return 1; }
    */
  }
}

int main(int argc, char** argv) {
  struct stat status;
  const int file = argc == 2 ? open(argv[1], O_RDONLY) : -1;
  if (file < 0 || fstat(file, &status) != 0) return 2;
  char* const text = mmap(0, status.st_size + 1, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mmap(text, status.st_size, PROT_READ, MAP_PRIVATE | MAP_FIXED | MAP_POPULATE, file, 0) == MAP_FAILED) return 2;
  grow_atoms();
  if (scan(text) != 0) return 1;
  list_uses();
  return 0;
}
