/** A lexer for code that scans a statement without parsing it. */
@NullMarked
package org.hornbridge.lexer;

import org.jspecify.annotations.NullMarked;
