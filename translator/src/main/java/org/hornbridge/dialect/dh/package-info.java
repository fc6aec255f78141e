/**
 * The front end of JacqOS's .dh: typed relations, rules and invariants.
 *
 * <p>Of ours, it may use catalog, check, diagnostic, dialect.syntax, function, grammar, program,
 * value.
 */
@NullMarked
package org.hornbridge.dialect.dh;

import org.jspecify.annotations.NullMarked;
