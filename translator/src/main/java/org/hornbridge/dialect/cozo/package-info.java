/**
 * CozoScript. Its values keep their own types, so it compares by identity and lets columns mix.
 *
 * <p>Of ours, it may use catalog, check, diagnostic, dialect.syntax, fixed, function, grammar,
 * program, value.
 */
@NullMarked
package org.hornbridge.dialect.cozo;

import org.jspecify.annotations.NullMarked;
