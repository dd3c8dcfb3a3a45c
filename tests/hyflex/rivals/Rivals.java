package rivals;

import AbstractClasses.HyperHeuristic;
import AbstractClasses.ProblemDomain;

/** Applies heuristic 7 until its time is over. It fails if a static field outlives a run. */
class Descent extends HyperHeuristic {
    static int runs;

    Descent(long seed) { super(seed); }

    void begin(ProblemDomain problem) {
        if (runs++ > 0) throw new IllegalStateException("a static field outlived its run");
        System.out.println("chatter");
        problem.initialiseSolution(0);
    }

    protected void solve(ProblemDomain problem) {
        begin(problem);
        while (!hasTimeExpired()) problem.applyHeuristic(7, 0, 0);
    }

    public String toString() { return "a rival"; }
}

/** Makes five calls, and returns long before its time is over. */
class Early extends Descent {
    Early() { super(0); }

    protected void solve(ProblemDomain problem) {
        begin(problem);
        for (int call = 0; call < 5; call++) problem.applyHeuristic(7, 0, 0);
    }
}

/** Searches only when its time is over, and for ever. */
class Late extends Descent {
    Late(long seed) { super(seed); }

    protected void solve(ProblemDomain problem) {
        begin(problem);
        while (!hasTimeExpired()) {}
        while (true) problem.applyHeuristic(7, 0, 0);
    }
}

/** Ends with what looks like one long call of a heuristic, and a little work of its own. */
class Lingers extends Descent {
    Lingers(long seed) { super(seed); }

    void work(long milliseconds) {
        long until = System.nanoTime() + 1_000_000 * milliseconds;
        while (System.nanoTime() < until) {}
    }

    void applyHeuristic() { work(1500); }

    protected void solve(ProblemDomain problem) {
        begin(problem);
        hasTimeExpired();
        applyHeuristic();
        work(80);
    }
}

class Throws extends Descent {
    Throws(long seed) { super(seed); }

    protected void solve(ProblemDomain problem) { throw new IllegalStateException("on purpose"); }
}

class Exits extends Descent {
    Exits(long seed) { super(seed); }

    protected void solve(ProblemDomain problem) { System.exit(0); }
}

class Sleeps extends Descent {
    Sleeps(long seed) { super(seed); }

    protected void solve(ProblemDomain problem) {
        begin(problem);
        hasTimeExpired();
        try {
            Thread.sleep(Long.MAX_VALUE);
        } catch (InterruptedException ended) {}
    }
}

class Fussy extends Descent {
    Fussy(long seed, String more) { super(seed); }
}

class Stranger {}
