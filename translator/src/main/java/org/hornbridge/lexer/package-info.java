/** The tokens of a statement, for those who must find their way in one without parsing it. */
@NullMarked
package org.hornbridge.lexer;

import org.jspecify.annotations.NullMarked;
