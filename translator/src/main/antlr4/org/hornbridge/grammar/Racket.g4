// Racket's #lang datalog. The front end asks for one statement at a time.
grammar Racket;

@lexer::members {
  // An identifier may hold an exclamation mark, but not that of "!=".
  private void leaveNotEqual() {
    if (getText().endsWith("!") && _input.LA(1) == '=') {
      _input.seek(_input.index() - 1);
    }
  }
}

statement
  : '(' IDENTIFIER ')' DOT # requirement
  | literal (QUESTION | (IF literal (',' literal)*)? (DOT | TILDE)) # clause
  ;

literal
  : VARIABLE IF IDENTIFIER '(' term (',' term)* ')' # external
  | term operator=('=' | '!=') term # comparison
  | name=(IDENTIFIER | STRING) ('(' (term (',' term)*)? ')')? # atom
  ;

term : VARIABLE | IDENTIFIER | STRING ;

IF : ':-' ;
DOT : '.' ;
TILDE : '~' ;
QUESTION : '?' ;
STRING : '"' (~["\\\r\n] | '\\' ('\r\n' | .))* '"' ;
VARIABLE : [\p{Lu}] LETTER* { leaveNotEqual(); } ;
IDENTIFIER : LETTER+ { leaveNotEqual(); } ;
SPACE : [\p{White_Space}\uFEFF]+ -> skip ;
COMMENT : '%' ~[\r\n]* -> skip ;

// Left for the parser to report.
UNKNOWN : . ;

fragment LETTER : ~[(,)=:.~?"%\p{White_Space}\uFEFF] ;
