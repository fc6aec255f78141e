/**
 * The front end of Racket's Datalog, in both its syntaxes. The theory is a table of clauses, and
 * queries are evaluated from the goal, left to right.
 */
@NullMarked
package org.hornbridge.dialect.racket;

import org.jspecify.annotations.NullMarked;
