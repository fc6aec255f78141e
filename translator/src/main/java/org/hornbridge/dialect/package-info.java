/**
 * The front ends, one package each, and what they share. A dialect ends here: its parser gives the
 * common program, and only {@code Dialect} is known outside.
 *
 * <p>Of ours, it may use diagnostic, dialect.cozo, dialect.dh, dialect.fluree, dialect.racket,
 * dialect.souffle, dialect.standard, dialect.syntax, program.
 */
@NullMarked
package org.hornbridge.dialect;

import org.jspecify.annotations.NullMarked;
