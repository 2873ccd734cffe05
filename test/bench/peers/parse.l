/* The scanner of parse.y, which includes it, so that the C compiler sees both at once. */
%option noyywrap nounput noinput never-interactive 8bit case-insensitive
%top{
#define YY_BUF_SIZE 65536
#define YY_READ_BUF_SIZE 65536
}
%%
[ \t\n]+
"(*"([^*]|"*"+[^*)])*"*"+")"
":="              return BECOMES;
"<="              return NOT_GREATER;
">="              return NOT_LESS;
begin             return OPEN;
call              return CALL;
const             return CONST;
do                return DO;
end               return END;
if                return IF;
odd               return ODD;
procedure         return PROCEDURE;
then              return THEN;
var               return VAR;
while             return WHILE;
[a-z][a-z0-9]*    yylval = intern(yytext, yyleng); return NAME;
[0-9]+            yylval = intern(yytext, yyleng); return NUMBER;
.                 return *yytext;
