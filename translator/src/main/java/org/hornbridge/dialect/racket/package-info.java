/**
 * The front end of Racket's Datalog, in both its syntaxes. The theory is a table of clauses, and
 * queries are evaluated from the goal, left to right.
 *
 * <p>Of ours, it may use catalog, diagnostic, dialect.syntax, function, grammar, program, value.
 */
@NullMarked
package org.hornbridge.dialect.racket;

import org.jspecify.annotations.NullMarked;
