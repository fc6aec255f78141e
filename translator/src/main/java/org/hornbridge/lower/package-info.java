/** Turns a checked program into algebra. Nothing here can fail. */
@NullMarked
package org.hornbridge.lower;

import org.jspecify.annotations.NullMarked;
