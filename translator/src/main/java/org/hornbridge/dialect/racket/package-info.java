/** The front end of the racket dialect. */
@NullMarked
package org.hornbridge.dialect.racket;

import org.jspecify.annotations.NullMarked;
