// Package figure draws one description of a plot in two ways: as an
// interactive ECharts chart for notebooks and web pages, and as an SVG, PDF or
// PNG file for a paper.
//
// A [Plot], [Map] or [Globe] is a plain value. Its HTML method gives a fragment for
// a notebook cell,
//
//	gonbui.DisplayHTML(figure.Trace("x₁", chains).HTML())
//
// and its Save method writes a file. Every block here has both, and a [Page] gathers
// blocks into one document. All text is plain Unicode, never markup.
//
// Each fragment holds a static picture, which the live chart replaces once it
// has drawn. The browser fetches ECharts 5.6.0 from a public CDN and checks its
// hash. To work offline, set either or both of:
//
//   - SPHEREMC_ECHARTS, the path of a local echarts.min.js. It is copied into
//     each whole page, and into the first fragment that a process or a
//     GoNB kernel makes.
//   - SPHEREMC_ECHARTS_URL, an address at which the browser finds that file,
//     such as a path on the Jupyter server. Fragments then carry no copy.
package figure
