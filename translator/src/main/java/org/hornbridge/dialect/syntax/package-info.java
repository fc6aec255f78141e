/**
 * Code that the front ends share: source spans, nesting limits, syntax error messages,
 * S-expressions, and the tables in which dialects store data.
 */
@NullMarked
package org.hornbridge.dialect.syntax;

import org.jspecify.annotations.NullMarked;
