/**
 * The front end of Racket's Datalog, in both its syntaxes. The theory is a table of clauses, and
 * queries are goal-directed, with bindings passed from left to right.
 */
@NullMarked
package org.hornbridge.dialect.racket;

import org.jspecify.annotations.NullMarked;
