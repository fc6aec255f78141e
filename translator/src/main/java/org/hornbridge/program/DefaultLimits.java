package org.hornbridge.program;

/**
 * The budgets that a dialect gives a program. Each applies only if the user has set none of its
 * kind.
 */
public record DefaultLimits(long millis, long facts, long bytes) {}
