/**
 * The Spark backend. It speaks only Spark SQL, so a master and Spark Connect are served alike, and
 * no code is sent to executors. This is the only package that may touch Spark.
 */
@NullMarked
package org.hornbridge.spark;

import org.jspecify.annotations.NullMarked;
