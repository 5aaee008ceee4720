"""The baseline of the app's benchmark: a minimal Streamlit app with one chart."""

import pandas as pd
import streamlit as st

count = st.slider("Points", 10, 100, 50)
st.html(f'<h3 class="figure-title">{count} points</h3>')
encoding = {axis: {"field": axis, "type": "quantitative"} for axis in "xy"}
st.vega_lite_chart(
    pd.DataFrame({"x": range(count), "y": range(count)}), {"mark": "line", "encoding": encoding}
)
