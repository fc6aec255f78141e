/**
 * The front ends, one package each, and what they share. A dialect ends here: its parser gives the
 * common program, and only {@code Dialect} is known outside.
 */
@NullMarked
package org.hornbridge.dialect;

import org.jspecify.annotations.NullMarked;
