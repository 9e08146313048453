package targets

// Results of importance sampling: log Z, and then the mean of each observable.
// They are printed by
//
//	go test -v -run 'TestTruths/(curve|phase-retrieval|sine)' -effort 100
var (
	curve12 = []estimate{{775.532848, 0.0001}, {-0.103401025, 0.00016}, {-0.182355531, 0.00022}, {5.25567512, 0.0018}}
	curve24 = []estimate{{752.408084, 9.8e-05}, {-0.0180842701, 0.00014}, {-0.187808049, 0.00012}, {4.94407021, 0.0018}}
	phase20 = []estimate{{-155.678022, 0.00026}, {0.98824834, 2.9e-06}, {0.0892646266, 7.9e-06}, {0.0339047615, 5e-06}}
	sine20  = []estimate{{-305.523994, 0.00021}, {0.996796066, 6.2e-07}, {0.060634201, 7.8e-06}, {0.307986572, 8e-06}}
)

// These are printed likewise, by -run RegressionTruths -effort 40 and 20.
var (
	robust20 = []estimate{{-387.336249, 0.0027}, {0.0453284569, 8.4e-05}, {-0.146518656, 8e-05}, {0.994432326, 1e-05}, {0.445414461, 0.00015}, {0.693180899, 0.00012}}
	tall20   = []estimate{{-16469.4553, 0.0017}, {0.625336525, 2.9e-05}, {0.0386261938, 3.1e-05}, {0.999526857, 1.1e-06}}
)
