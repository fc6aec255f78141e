/** The front end of the standard dialect. */
@NullMarked
package org.hornbridge.dialect.standard;

import org.jspecify.annotations.NullMarked;
