package org.hornbridge.budget;

/**
 * The limits on one statement. {@link #NONE} means unlimited.
 *
 * @param maxFacts rows in all derived relations together
 * @param maxIterations rounds that find something, in any one recursion
 * @param maxMemory bytes; a share of the heap bounds all statements together in any case
 */
public record ResourceLimits(
    long timeoutMillis, long maxFacts, long maxIterations, long maxMemory) {
  public static final long NONE = Long.MAX_VALUE;

  public ResourceLimits withTimeoutAtMost(long millis) {
    return new ResourceLimits(Math.min(timeoutMillis, millis), maxFacts, maxIterations, maxMemory);
  }
}
