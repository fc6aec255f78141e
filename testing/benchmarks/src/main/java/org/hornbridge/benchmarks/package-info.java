/** Measures Hornbridge beside its peers. It uses the driver through JDBC alone. */
@NullMarked
package org.hornbridge.benchmarks;

import org.jspecify.annotations.NullMarked;
