/**
 * What the front ends share: positions, nesting limits, syntax errors in plain words,
 * S-expressions, and tables of their own.
 */
@NullMarked
package org.hornbridge.dialect.syntax;

import org.jspecify.annotations.NullMarked;
