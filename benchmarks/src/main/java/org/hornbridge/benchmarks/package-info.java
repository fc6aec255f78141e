/**
 * Measures Hornbridge beside its peers. It uses the driver through JDBC alone.
 *
 * <p>Of ours, it may use nothing.
 */
@NullMarked
package org.hornbridge.benchmarks;

import org.jspecify.annotations.NullMarked;
