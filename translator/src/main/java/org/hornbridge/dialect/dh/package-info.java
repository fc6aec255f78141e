/** The front end of the dh dialect. */
@NullMarked
package org.hornbridge.dialect.dh;

import org.jspecify.annotations.NullMarked;
