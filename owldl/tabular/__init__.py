"""Plain Datalog over tables. Private."""
