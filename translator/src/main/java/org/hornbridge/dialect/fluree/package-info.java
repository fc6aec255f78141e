/** The front end of the fluree dialect. */
@NullMarked
package org.hornbridge.dialect.fluree;

import org.jspecify.annotations.NullMarked;
