/* scan.cil in flex. */
%option noyywrap nounput noinput never-interactive 8bit
%top{
#define YY_BUF_SIZE 65536
#define YY_READ_BUF_SIZE 65536
}
%{
#include "census.h"
%}
%%
[ \t\n]+
comment([^a-zA-Z0-9;][^;]*)?;
":="                    ++symbol_uses[BECOMES];
"<="                    ++symbol_uses[NOT_GREATER];
">="                    ++symbol_uses[NOT_LESS];
"!="                    ++symbol_uses[UNEQUAL];
"array"                 ++symbol_uses[ARRAY];
"begin"                 ++symbol_uses[OPEN];
"do"                    ++symbol_uses[DO];
"else"                  ++symbol_uses[ELSE];
"end"                   ++symbol_uses[END];
"for"                   ++symbol_uses[FOR];
"goto"                  ++symbol_uses[GOTO];
"if"                    ++symbol_uses[IF];
"integer"               ++symbol_uses[INTEGER];
"procedure"             ++symbol_uses[PROCEDURE];
"real"                  ++symbol_uses[REAL];
"step"                  ++symbol_uses[STEP];
"then"                  ++symbol_uses[THEN];
"until"                 ++symbol_uses[UNTIL];
"value"                 ++symbol_uses[VALUE];
"while"                 ++symbol_uses[WHILE];
[-+*/%()[\]=!<>,;.:]    ++symbol_uses[(unsigned char)*yytext];
[a-zA-Z][a-zA-Z0-9]*    count_word(IDENTIFIER, yytext, yyleng);
[0-9]+                  count_word(NUMBER, yytext, yyleng);
.                       return 1;
%%
int main(int argc, char** argv) {
  if (argc != 2 || !(yyin = fopen(argv[1], "r"))) return 2;
  grow_atoms();
  if (yylex() != 0) return 1;
  list_uses();
  return 0;
}
