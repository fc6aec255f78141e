/**
 * The passes between parsing and lowering, one to a file: names, safety, strata and types. They
 * report through {@code Diagnostics}, and know no dialect.
 */
@NullMarked
package org.hornbridge.check;

import org.jspecify.annotations.NullMarked;
