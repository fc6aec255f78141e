// The standard dialect. The front end cuts the tokens into statements and parses one at a time.
grammar Standard;

@lexer::members {
  private int open;
  private boolean between = true;

  @Override
  public void emit(Token token) {
    int type = token.getType();
    between = type == DOT || (open == 0 && (type == SEMICOLON || type == QUESTION));
    open = type == DOT ? 0 : Math.max(0, open + (type == OPEN ? 1 : type == CLOSE ? -1 : 0));
    super.emit(token);
  }

  // Inside brackets, "balance:-5" is a label and a negative number, and "?-1" a subtraction.
  private void splitInsideBrackets(int type) {
    if (open > 0 && !Character.isWhitespace(_input.LA(1))) {
      _input.seek(_tokenStartCharIndex + 1);
      setType(type);
    }
  }

  // SQL tools put "--" comments between statements; elsewhere it is two minus signs.
  private void commentOrMinus() {
    if (between) {
      skip();
    } else {
      _input.seek(_tokenStartCharIndex + 1);
      setType(MINUS);
    }
  }
}

statement
  : QUERY body (ORDER BY ordering (',' ordering)*)? (LIMIT limit=count)? (OFFSET offset=count)?
    (DOT | SEMICOLON)? EOF
  | call '<~' fixed=call DOT EOF
  | INVARIANT invariant=name IF body DOT EOF
  | sign=(PLUS | MINUS)? call (QUESTION | (IF body)? DOT) EOF
  ;

ordering : expression (ASC | DESC)? ;
count : INTEGER | parameter ;
body : expression (',' expression)* ;

// An atom is read as a call, and a disjunction as a group.
expression
  : (INTEGER | FRACTION) # number
  | WORD? quoted=(TEXT | DOLLAR_TEXT) # text
  | parameter # bound
  | call # called
  | '[' (expression (',' expression)*)? ']' # list
  | OPEN body (SEMICOLON body)* CLOSE # group
  | MINUS expression # negative
  | expression operator=('*' | '/') expression # binary
  | expression operator=(PLUS | MINUS) expression # binary
  | expression operator='||' expression # binary
  | expression IS NOT? NULL # nullTest
  | expression
    (operator=('=' | '!=' | '<>' | '<' | '<=' | '>' | '>=') | NOT? operator=(IN | LIKE))
    expression # comparison
  | NOT expression # not
  ;

parameter : QUESTION ;
call : name (OPEN (argument (',' argument)*)? CLOSE)? ;
argument : (name COLON)? expression | '*' ;

// Only "not" is reserved: tables are often called order, and columns desc.
name
  : WORD | VARIABLE | EXACT_NAME | QUALIFIED_NAME
  | ORDER | BY | ASC | DESC | LIMIT | OFFSET | IS | IN | LIKE | NULL | INVARIANT
  ;

NOT : 'not' ;
ORDER : 'order' ;
BY : 'by' ;
ASC : 'asc' ;
DESC : 'desc' ;
LIMIT : 'limit' ;
OFFSET : 'offset' ;
IS : 'is' ;
IN : 'in' ;
LIKE : 'like' ;
NULL : 'null' ;
INVARIANT : 'invariant' ;

IF : ':-' { splitInsideBrackets(COLON); } ;
// Libraries that count parameters, such as Jdbi, let a doubled question mark through.
QUERY : '?'? '?-' { splitInsideBrackets(QUESTION); } ;
QUESTION : '?' ;
COLON : ':' ;
SEMICOLON : ';' ;
DOT : '.' ;
OPEN : '(' ;
CLOSE : ')' ;
PLUS : '+' ;
MINUS : '-' ;

INTEGER : DIGITS ;
FRACTION : DIGITS ('.' DIGITS)? ([eE] [+\-]? DIGITS)? ;
VARIABLE : [\p{Lu}\p{Lt}_] LETTER* ;
WORD : [\p{Ll}\p{Lo}\p{Lm}] LETTER* ;
EXACT_NAME : '`' (~'`' | '``')+ '`' ;
QUALIFIED_NAME : (VARIABLE | WORD | EXACT_NAME) '.' (VARIABLE | WORD | EXACT_NAME) ;
TEXT : '"' (~["\\] | '\\' . | '""')* '"' | '\'' (~['\\] | '\\' . | '\'\'')* '\'' ;
DOLLAR_TEXT : '$$' .*? '$$' ;

SPACE : [\p{White_Space}\uFEFF]+ -> skip ;
COMMENT : (('%' | '//') ~[\r\n]* | '/*' .*? '*/') -> skip ;
SQL_COMMENT : '--' ~[\r\n]* { commentOrMinus(); } ;

// Left for the parser to report.
UNCLOSED : ["'`] | '$$' | '/*' ;
UNKNOWN : [\uD800-\uDBFF] [\uDC00-\uDFFF] | . ;

fragment DIGITS : [0-9]+ ;
fragment LETTER : [\p{L}\p{M}\p{Nd}_] ;
