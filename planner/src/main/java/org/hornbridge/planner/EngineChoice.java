package org.hornbridge.planner;

/** Where a plan may run. */
public enum EngineChoice {
  AUTO,
  MEMORY,
  DATABASE
}
