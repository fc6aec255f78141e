/**
 * The front end of the standard dialect.
 *
 * <p>Of ours, it may use catalog, check, diagnostic, dialect.syntax, fixed, function, grammar,
 * program, value.
 */
@NullMarked
package org.hornbridge.dialect.standard;

import org.jspecify.annotations.NullMarked;
