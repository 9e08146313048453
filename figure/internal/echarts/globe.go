package echarts

import (
	"encoding/binary"
	"math"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/types"

	"github.com/spheremc/spheremc/figure/internal/globe"
	"github.com/spheremc/spheremc/figure/internal/scene"
)

type globeSpec struct {
	Longitude  float64      `json:"longitude"`
	Latitude   float64      `json:"latitude"`
	Zoom       float64      `json:"zoom"`
	Geographic bool         `json:"geographic,omitempty"`
	Bare       uint32       `json:"bare"`
	Density    *shadingSpec `json:"density,omitempty"`
	Clouds     []cloudSpec  `json:"clouds,omitempty"`
	Spots      [][3]float64 `json:"spots,omitempty"` // longitude, latitude and radius
}

type cloudSpec struct {
	Name    string        `json:"name"`
	Colour  [2]string     `json:"colour"`
	Marker  scene.Polygon `json:"marker"`
	Radius  float64       `json:"radius"`
	Opacity float64       `json:"opacity"`
	Bytes   int           `json:"bytes"`  // in each angle
	Angles  []byte        `json:"angles"` // longitude and latitude, as big-endian fractions of a turn
}

func globeChart(s *globe.Globe) chartSpec {
	chart := charts.NewCustom()
	g := &globeSpec{Longitude: s.Longitude, Latitude: s.Latitude, Zoom: s.Zoom, Geographic: s.Geographic, Bare: globe.BareSurface}
	zoom := s.Zoom
	for _, spot := range s.Spots {
		longitude, latitude := globe.Angles(spot.At)
		g.Spots, zoom = append(g.Spots, [3]float64{longitude, latitude, spot.Radius}), max(zoom, 1/spot.Radius)
	}
	for _, c := range s.Clouds {
		chart.MultiSeries = append(chart.MultiSeries, charts.SingleSeries{Name: c.Name, Type: types.ChartCustom, CoordSystem: "none"})
		g.Clouds = append(g.Clouds, cloudOf(c, zoom))
	}
	if s.Density != nil {
		g.Density = shadingOf(&s.Density.Shading, s.Density.Pack)
	}
	live := newChart(&s.Frame, "globe", &chart.RectChart)
	live.Globe, live.needs, live.Pale = g, []string{"shading", "sphere"}, s.Density != nil
	return live
}

// cloudOf keeps the angles to well within a pixel at that zoom.
func cloudOf(c globe.Cloud, zoom float64) cloudSpec {
	live := cloudSpec{Name: c.Name, Colour: c.Colour.CSS(), Bytes: min(6, int(math.Log2(zoom)+21)/8), Angles: []byte{}}
	live.Radius, live.Opacity = c.Pen()
	for _, p := range c.Colour.Marker {
		live.Marker = append(live.Marker, [2]float64{math.Round(100*p[0]) / 100, math.Round(100*p[1]) / 100})
	}
	for _, v := range c.Points {
		longitude, latitude := globe.Angles(v)
		for _, angle := range []float64{longitude, latitude} {
			turns := int64(math.Round(math.Ldexp(angle/(2*math.Pi), 8*live.Bytes)))
			live.Angles = append(live.Angles, binary.BigEndian.AppendUint64(nil, uint64(turns))[8-live.Bytes:]...)
		}
	}
	return live
}
