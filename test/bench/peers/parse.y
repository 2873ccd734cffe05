/* parse.cil in bison. Precedence declarations spare it the reductions from factor to term to expression. */
%{
#include <stdio.h>

#include "atoms.h"

int yylex(void);
static void yyerror(const char* message) { fprintf(stderr, "%s\n", message); }
static int declarations, commands, operations, operands;
%}
%token NAME NUMBER BECOMES NOT_GREATER NOT_LESS OPEN CALL CONST DO END IF ODD PROCEDURE THEN VAR WHILE
%left '+' '-'
%left '*' '/'
%%
program:    block '.' ;
block:      constants variables procedures statement ;
constants:  %empty | CONST equations ';' ;
equations:  equation | equations ',' equation ;
equation:   NAME '=' NUMBER                          { ++declarations; } ;
variables:  %empty | VAR names ';' ;
names:      NAME                                     { ++declarations; }
          | names ',' NAME                           { ++declarations; } ;
procedures: %empty
          | procedures PROCEDURE NAME ';' block ';'  { ++declarations; } ;
statement:  %empty
          | OPEN statements END
          | NAME BECOMES expression                  { ++commands; }
          | CALL NAME                                { ++commands; }
          | '?' NAME                                 { ++commands; }
          | '!' expression                           { ++commands; }
          | IF condition THEN statement              { ++commands; }
          | WHILE condition DO statement             { ++commands; } ;
statements: statement | statements ';' statement ;
condition:  ODD expression                           { ++operations; }
          | expression relation expression           { ++operations; } ;
relation:   '=' | '#' | '<' | '>' | NOT_GREATER | NOT_LESS ;
expression: NAME                                     { ++operands; }
          | NUMBER                                   { ++operands; }
          | '(' expression ')'
          | '+' expression
          | '-' expression                           { ++operations; }
          | expression '+' expression                { ++operations; }
          | expression '-' expression                { ++operations; }
          | expression '*' expression                { ++operations; }
          | expression '/' expression                { ++operations; } ;
%%
#include "parse.yy.c"

int main(int argc, char** argv) {
  if (argc != 2 || !(yyin = fopen(argv[1], "r"))) return 2;
  grow_atoms();
  if (yyparse() != 0) return 1;
  printf("%d %d %d %d\n", declarations, commands, operations, operands);
  return 0;
}
