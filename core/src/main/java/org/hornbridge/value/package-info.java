/** Types, and the immutable Java objects that stand for their values. */
@NullMarked
package org.hornbridge.value;

import org.jspecify.annotations.NullMarked;
