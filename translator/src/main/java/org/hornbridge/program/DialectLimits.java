package org.hornbridge.program;

/**
 * The resource limits that a dialect sets for a program. Each applies only if the user has not set
 * that limit.
 */
public record DialectLimits(long millis, long facts, long bytes) {}
