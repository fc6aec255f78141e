// Soufflé. The parser reads one item at a time, from tokens that the preprocessor has been through.
grammar Souffle;

@lexer::members {
  // In "c.input(x)" the word is a relation's name.
  private boolean endsWord() {
    return Character.isWhitespace(_input.LA(1)) || _input.LA(1) == '/' || _input.LA(1) == EOF;
  }
}

item
  : DECL IDENT (',' IDENT)* '(' attributes? ')' tags+=(TAG | STORAGE)*
      ('choice-domain' key (',' key)*)? DOT?                                     # relation
  | DECL IDENT '=' 'debug_delta'                                                 # debugDelta
  | TYPE IDENT '<:' name                                                         # subset
  | TYPE IDENT '=' '[' attributes? ']'                                           # record
  | TYPE IDENT '=' branch ('|' branch)*                                          # sum
  | TYPE IDENT '=' name ('|' name)*                                              # union
  | kind=(TYPE | NUMBER_TYPE | SYMBOL_TYPE) IDENT                                # oldType
  | FUNCTOR IDENT '(' (parameter (',' parameter)*)? ')' ':' name stateful='stateful'? # functor
  | kind=DIRECTIVE name (',' name)* ('(' (option (',' option)*)? ')')?           # directive
  | PRAGMA STRING STRING?                                                        # pragma
  | COMP component ((':' | ',') component)* '{' item* '}'                        # template
  | INIT IDENT '=' component                                                     # instance
  | OVERRIDE IDENT                                                               # override
  | LATTICE IDENT '<' '>' '{' latticeOperator (',' latticeOperator)* '}'         # lattice
  | atom (DOT | (',' atom)* ':-' body DOT plan* | subsumes='<=' atom ':-' body DOT plan*) # clause
  ;

name : IDENT (DOT IDENT)* ;
attributes : attribute (',' attribute)* ;
attribute : IDENT ':' name (isLattice='<' '>')? ;
parameter : (IDENT ':')? name ;
branch : IDENT '{' attributes? '}' ;
key : IDENT | '(' IDENT (',' IDENT)* ')' ;
option : IDENT '=' value=(STRING | IDENT | NUMBER | TRUTH) ;
component : IDENT ('<' IDENT (',' IDENT)* '>')? ;
latticeOperator : IDENT '->' argument ;
plan : STRICT | PLAN order (',' order)* ;
order : NUMBER ':' '(' (NUMBER (',' NUMBER)*)? ')' ;

body : conjunction (';' conjunction)* ;
conjunction : term (',' term)* ;
atom : name '(' arguments? ')' ;
arguments : argument (',' argument)* ;

term
  : atom                                                                  # matched
  | '!' term                                                              # negated
  | TRUTH                                                                 # truth
  | operator=('match' | 'contains') '(' argument ',' argument ')'         # compared
  | argument operator=('<' | '>' | '<=' | '>=' | '=' | '!=') argument     # compared
  | '(' body ')'                                                          # grouped
  ;

argument
  : value=(STRING | FLOAT | UNSIGNED | NUMBER | ADDRESS | '_' | 'nil' | IDENT)  # simple
  | '$' name '(' arguments? ')'                                           # constructed
  | ('$' | 'autoinc' '(' ')')                                             # counter
  | '[' arguments? ']'                                                    # packed
  | '(' argument ')'                                                      # bracketed
  | 'as' '(' argument ',' name ')'                                        # cast
  | '@' IDENT '(' arguments? ')'                                          # external
  | '@' '@'                                                               # unsupported
  | operator='recursive_iteration_cnt' '(' ')'                            # applied
  | operator=BUILT_IN '(' arguments? ')'                                  # applied
  | operator=EXTREME '(' argument ',' arguments ')'                       # applied
  | operator=(EXTREME | AGGREGATE) argument? ':' ('{' body '}' | atom)    # aggregated
  | <assoc=right> argument operator='^' argument                          # operation
  | operator=('-' | 'bnot' | 'lnot') argument                             # operation
  | argument operator=('*' | '/' | '%') argument                          # operation
  | argument operator=('+' | '-') argument                                # operation
  | argument operator=('bshl' | 'bshr' | 'bshru') argument                # operation
  | argument operator='band' argument                                     # operation
  | argument operator='bxor' argument                                     # operation
  | argument operator='bor' argument                                      # operation
  | argument operator='land' argument                                     # operation
  | argument operator='lxor' argument                                     # operation
  | argument operator='lor' argument                                      # operation
  ;

DECL : '.decl' { endsWord() }? ;
TYPE : '.type' { endsWord() }? ;
NUMBER_TYPE : '.number_type' { endsWord() }? ;
SYMBOL_TYPE : '.symbol_type' { endsWord() }? ;
FUNCTOR : '.functor' { endsWord() }? ;
DIRECTIVE : ('.input' | '.output' | '.printsize' | '.limitsize') { endsWord() }? ;
PRAGMA : '.pragma' { endsWord() }? ;
COMP : '.comp' { endsWord() }? ;
INIT : '.init' { endsWord() }? ;
OVERRIDE : '.override' { endsWord() }? ;
LATTICE : '.lattice' { endsWord() }? ;
PLAN : '.plan' { endsWord() }? ;
STRICT : '.strict' { endsWord() }? ;
INCLUDE : '.include' { endsWord() }? ;
ONCE : '.once' { endsWord() }? ;
DOT : '.' ;

TAG : 'overridable' | 'inline' | 'no_inline' | 'magic' | 'no_magic' | 'input' | 'output' | 'printsize' ;
STORAGE : 'brie' | 'btree' | 'btree_delete' | 'eqrel' ;
TRUTH : 'true' | 'false' ;
EXTREME : 'min' | 'max' ;
AGGREGATE : 'count' | 'sum' | 'mean' ;
BUILT_IN
  : 'cat' | 'ord' | 'range' | 'strlen' | 'substr' | 'to_float' | 'to_number' | 'to_string' | 'to_unsigned'
  ;

ADDRESS : DIGITS '.' DIGITS '.' DIGITS '.' DIGITS ;
FLOAT : DIGITS '.' DIGITS ;
UNSIGNED : WHOLE 'u' ;
NUMBER : WHOLE ;
IDENT : [a-zA-Z_?] [a-zA-Z_?0-9]* ;
STRING : '"' (~["\\] | '\\' .)* '"' ;

LINE_END : '\r'? '\n' ;
SPACE : ([ \t\r\f\u000B\uFEFF] | '\\' '\r'? '\n')+ -> skip ;
COMMENT : ('//' ~[\n]* | '/*' .*? '*/') -> skip ;
// For the preprocessor, or else for the parser to report.
OTHER : '##' | '&&' | '||' | '==' | '<<' | '>>' | '...' | '/*' | [\uD800-\uDBFF] [\uDC00-\uDFFF] | . ;

fragment DIGITS : [0-9]+ ;
fragment WHOLE : DIGITS | '0b' [01]+ | '0x' [0-9a-fA-F]+ ;
