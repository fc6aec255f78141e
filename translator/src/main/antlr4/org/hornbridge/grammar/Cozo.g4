// CozoScript. Words such as limit and create are not reserved.
grammar Cozo;

@lexer::members {
  private int last;

  @Override
  public void emit(Token token) {
    last = token.getType();
    super.emit(token);
  }

  // A raw string ends at a quote with as many underscores as it began with.
  private void finishRawText() {
    String closer = "\"" + "_".repeat(_input.index() - _tokenStartCharIndex - 1);
    for (int matched = 0; matched < closer.length(); _input.consume()) {
      int next = _input.LA(1);
      if (next == EOF) {
        setType(UNCLOSED);
        return;
      }
      matched = next == closer.charAt(matched) ? matched + 1 : next == '"' ? 1 : 0;
    }
  }

  // Comments nest. Counting needs no stack.
  private void finishComment() {
    for (int depth = 1; depth > 0; _input.consume()) {
      if (_input.LA(1) == EOF) {
        setType(UNCLOSED);
        return;
      }
      int change = _input.LA(1) == '/' && _input.LA(2) == '*' ? 1 : _input.LA(1) == '*' && _input.LA(2) == '/' ? -1 : 0;
      if (change != 0) {
        _input.consume();
      }
      depth += change;
    }
    skip();
  }
}

script : (part | ('{' part '}')+) ';'? EOF ;

part : system | item+ ;

item : (definition | option) ';'? ;

definition
  : head ':=' body?                                                 # inline
  | head CONSTANT expression                                        # constant
  | head '<~' name '(' (fixedArgument (',' fixedArgument)* ','?)? ')' # fixed
  ;

head : ('?' | name) '[' (output (',' output)* ','?)? CLOSE_LIST ;
output : aggregate=name '(' variable=name (',' expression)* ')' | variable=name ;

fixedArgument : name ':' expression | application ;

body : disjunction (',' disjunction)* ','? ;
disjunction : conjunction (OR conjunction)* ;
conjunction : atom (AND atom)* ;

atom
  : NOT atom                            # negation
  | application                         # applied
  | name operator=('=' | IN) expression # unification
  | expression                          # filter
  | '(' body ')'                        # group
  ;

application
  : name '[' expressions? CLOSE_LIST
  | stored='*' relation '[' expressions? validity? CLOSE_LIST
  | stored='*' relation named='{' (field (',' field)* ','?)? validity? '}'
  ;

relation : table=name (':' index=name)? ;
field : name (':' expression)? ;
validity : '@' expression ;
expressions : expression (',' expression)* ','? ;

expression
  : value=(NUMBER | TEXT | RAW_TEXT | TRUE | FALSE | NULL)            # literal
  | PARAMETER                                                         # parameter
  | name '(' expressions? ')'                                         # call
  | name                                                              # variable
  | '[' expressions? CLOSE_LIST                                       # list
  | '{' (expression ':' expression (',' expression ':' expression)* ','?)? '}' # object
  | '(' expression ')'                                                # brackets
  | expression operator='->' expression                               # binary
  | operator=('-' | '!') expression                                   # unary
  | expression operator='~' expression                                # binary
  | <assoc=right> expression operator='^' expression                  # binary
  | expression operator=('*' | '/') expression                        # binary
  | expression operator=('+' | '-' | '++') expression                 # binary
  | expression operator='%' expression                                # binary
  | expression operator=('==' | '!=') expression                      # binary
  | expression operator=('<' | '<=' | '>' | '>=') expression          # binary
  | expression operator='&&' expression                               # binary
  | expression operator='||' expression                               # binary
  ;

option
  : ':' (SORT | ORDER) sortKey (',' sortKey)* # sort
  | ':' verb=CHANGE name specification?       # change
  | ':' ASSERT name                           # assertion
  | ':' RETURNING                             # returning
  | ':' WORD expression                       # setting
  ;

sortKey : direction=('+' | '-')? output ;
specification : '{' keys=columns? ('=>' values=columns?)? '}' ;
columns : column (',' column)* ','? ;
column : name (':' type)? (DEFAULT expression | '=' output)? ;

type
  : (name | list='[' type (';' expression)? CLOSE_LIST | tuple='(' (type (',' type)* ','?)? ')') nullable='?'?
  ;

// What the remark of a stored column says.
remark : key=WORD? ':' type (DEFAULT expression)? EOF ;

system
  : '::' operation=name
    ( '{' item+ '}'
    | name '->' name (',' name '->' name)*
    | action=name relation ('{' expressions? '}')?
    | expressions
    )?
  ;

name : WORD | SORT | ORDER | CHANGE | ASSERT | RETURNING | DEFAULT | AND | OR | IN ;

SORT : 'sort' ;
ORDER : 'order' ;
CHANGE : 'create' | 'replace' | 'put' | 'insert' | 'update' | 'rm' | 'delete' | 'ensure' | 'ensure_not' ;
ASSERT : 'assert' ;
RETURNING : 'returning' ;
DEFAULT : 'default' ;
AND : 'and' ;
OR : 'or' ;
NOT : 'not' ;
IN : 'in' ;
TRUE : 'true' ;
FALSE : 'false' ;
NULL : 'null' ;
CLOSE_LIST : ']' ;

// Anywhere but after a head, this is a comparison with a negative number.
CONSTANT : '<-' { last == CLOSE_LIST }? ;

NUMBER
  : '0x' [0-9a-fA-F] [0-9a-fA-F_]*
  | '0o' [0-7] [0-7_]*
  | '0b' [01] [01_]*
  | [0-9] [0-9_]* ('.' [0-9_]*)? ([eE] [+\-]? [0-9] [0-9_]*)?
  ;
RAW_TEXT : '_'+ '"' { finishRawText(); } ;
TEXT : '"' (~["\\] | '\\' .)* '"' | '\'' (~['\\] | '\\' .)* '\'' ;
PARAMETER : '$' (LETTER | '.')+ ;
WORD : [\p{L}_] (LETTER | '.' LETTER)* ;

SPACE : [\p{White_Space}\uFEFF]+ -> skip ;
LINE_COMMENT : '#' ~[\r\n]* -> skip ;
COMMENT : '/*' { finishComment(); } ;

// Left for the parser to report.
UNCLOSED : ["'] ;
UNKNOWN : [\uD800-\uDBFF] [\uDC00-\uDFFF] | . ;

fragment LETTER : [\p{L}\p{M}\p{Nd}_] ;
