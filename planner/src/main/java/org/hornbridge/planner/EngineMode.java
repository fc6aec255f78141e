package org.hornbridge.planner;

/** Which engine may run a plan. */
public enum EngineMode {
  AUTO,
  MEMORY,
  DATABASE
}
