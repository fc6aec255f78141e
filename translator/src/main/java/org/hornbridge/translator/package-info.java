/** The translator's entry point: program text in, algebra out. */
@NullMarked
package org.hornbridge.translator;

import org.jspecify.annotations.NullMarked;
