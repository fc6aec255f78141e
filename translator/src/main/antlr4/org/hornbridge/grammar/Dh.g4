// JacqOS's .dh. The front end asks for one statement at a time.
grammar Dh;

statement
  : RELATION name '(' (column (',' column)*)? ')' DOT? # declaration
  | RULE effect=(ASSERT | RETRACT)? atom (IF body)? DOT # derivation
  | INVARIANT name ('(' (name (',' name)*)? ')')? IF body DOT # invariant
  ;

column : name ':' name ;
body : literal (',' literal)* ;

literal
  : NOT? atom # match
  | operand operator=('=' | '==' | '!=' | '<' | '<=' | '>' | '>=') operand # comparison
  ;

operand
  : function=COUNT atom
  | function=(SUM | MIN | MAX) atom ',' name
  | expression
  ;

expression
  : NUMBER # number
  | TEXT # text
  | atom # call
  | name # word
  | '(' expression ')' # group
  | '-' expression # negative
  | expression operator=('*' | '/') expression # binary
  | expression operator=('+' | '-') expression # binary
  ;

atom : name '(' (expression (',' expression)*)? ')' ;
name : NAME | RELATION | RULE | INVARIANT | ASSERT | RETRACT | COUNT | SUM | MIN | MAX ;

RELATION : 'relation' ;
RULE : 'rule' ;
INVARIANT : 'invariant' ;
ASSERT : 'assert' ;
RETRACT : 'retract' ;
NOT : 'not' ;
COUNT : 'count' ;
SUM : 'sum' ;
MIN : 'min' ;
MAX : 'max' ;

IF : ':-' ;
DOT : '.' ;
SEMICOLON : ';' ;
NAME : WORD ('.' WORD)* ;
NUMBER : [0-9]+ ('.' [0-9]+)? ([eE] [+\-]? [0-9]+)? ;
TEXT : '"' (~["\\\r\n] | '\\' .)* '"' ;
SPACE : [\p{White_Space}\uFEFF]+ -> skip ;
COMMENT : '--' ~[\r\n]* -> skip ;

// Left for the parser to report.
UNKNOWN : [\uD800-\uDBFF] [\uDC00-\uDFFF] | . ;

fragment WORD : [\p{L}_] [\p{L}\p{M}\p{Nd}_]* ;
