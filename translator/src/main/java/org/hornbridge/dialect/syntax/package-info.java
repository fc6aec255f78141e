/** What the ANTLR front ends share: positions, nesting limits and syntax errors in plain words. */
@NullMarked
package org.hornbridge.dialect.syntax;

import org.jspecify.annotations.NullMarked;
